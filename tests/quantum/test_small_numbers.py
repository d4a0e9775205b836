"""Answers that hang on small eigenvalues, on a narrow dtype, or on a loose tolerance."""

from functools import reduce

import numpy as np
import pytest
from samples import assert_brackets, dagger, state, unitary, wishart

import bures
from bures import quantum

pytestmark = pytest.mark.usefixtures("every_kernel")


def renyi(p, order):
    return np.log2((p**order).sum()) / (1 - order)


@pytest.mark.parametrize("alpha", [0.6, 2, 10, 100])
@pytest.mark.parametrize("ratio", [0.1, 1e-8])
@pytest.mark.parametrize("form", ["ket", "matrix", "turned on B"])
def test_mutual_information_counts_the_smallest_schmidt_coefficients(rng, alpha, ratio, form):
    p = ratio ** np.arange(20 if ratio == 0.1 else 8)
    p = rng.permutation(p / p.sum())
    ket = (np.diag(np.sqrt(p)) @ (unitary(rng, len(p)) if "B" in form else np.eye(len(p)))).ravel()
    rho = np.outer(ket, ket) if form == "matrix" else ket
    solution = quantum.renyi_mutual_information(rho, (len(p), len(p)), alpha)
    assert_brackets(solution, 2 * renyi(p, 1 / (2 * alpha - 1)), 1e-12)


@pytest.mark.parametrize("small", [np.exp(-36), 1e-100, 1e-250])
@pytest.mark.parametrize("alpha", [10, 300])
def test_mutual_information_of_a_rare_event(small, alpha):
    solution = quantum.renyi_mutual_information(np.diag([1, 0, 0, small]), (2, 2), alpha)
    assert_brackets(solution, alpha / (alpha - 1) * np.log2(1 + small ** (1 / alpha)), 1e-12)


@pytest.mark.parametrize(
    ("dtype", "e"), [(np.float32, 1e-5), (np.float64, 1e-5), (np.float64, 1e-10), (float, 2**-43)]
)
def test_a_nearly_pure_state_keeps_its_small_eigenvalues(dtype, e):
    rho = ((1 - e) * np.ones((64, 64)) / 64 + e * np.eye(64) / 64).astype(dtype)
    beside, small = float(rho[0, 1]), float(rho[0, 0]) - float(rho[0, 1])
    value = (np.sqrt(64 * beside + small) + 63 * np.sqrt(small)) ** 2 / 64 / (64 * float(rho[0, 0]))
    # Factoring moves the small eigenvalues by about 1e-16, and the value by their roots.
    assert_brackets(quantum.fidelity_of_coherence(rho), value, 1e-13 + 3e-17 / np.sqrt(e))


@pytest.mark.parametrize(
    ("dtype", "size", "e"), [(np.float32, 256, 2**-15), (np.float16, 64, 2**-5)]
)
def test_the_same_numbers_are_the_same_matrix_in_any_dtype(dtype, size, e):
    matrix = 1 + e * np.eye(size)
    assert bures.distance(matrix.astype(dtype), matrix) == 0


@pytest.mark.parametrize("tol", [1e-9, 1e-4, 1e-2, 0.5])
def test_the_matrix_attains_the_value_at_any_tolerance(rng, tol):
    for rho in np.array([[0.6, 0.45], [0.45, 0.4]]), state(rng, 12), state(rng, 12, 3):
        solution = quantum.fidelity_of_coherence(rho, tol=tol)
        assert bures.fidelity(rho, solution.matrix) == pytest.approx(solution.value, abs=1e-10)
    stack = wishart(rng, 20, 10) / 10
    solution = bures.barycenter(stack, tol=tol)
    attained = np.mean(bures.distance(stack, solution.matrix) ** 2)
    assert attained == pytest.approx(solution.value, abs=1e-10)


def test_a_trace_of_other_correlations_widens_the_bounds():
    """The ket's own largest Schmidt coefficient gives its entanglement."""
    amplitudes = np.diag([1.0, 1, 0]) / np.sqrt(2)
    amplitudes[0, 1] = 5e-8
    factor = np.stack([amplitudes.ravel(), np.diag([0, 0, 1e-12]).ravel()], axis=1)
    solution = quantum.geometric_entanglement(bures.Factor(factor), (3, 3))
    largest = np.linalg.eigvalsh(amplitudes @ dagger(amplitudes))[-1]
    assert solution.lower <= 1 - largest <= solution.upper


def copies_of(root, count):
    """The factor of that many copies of a state of two qubits, with all first qubits first."""
    return reduce(np.kron, [root.reshape(2, 2, 4)] * count).reshape(4**count, -1)


def test_a_spectrum_that_runs_into_round_off_warns_and_a_factor_keeps_it():
    bell = np.array([1, 0, 0, 1]) / np.sqrt(2)
    root = np.linalg.cholesky(0.9999 * np.outer(bell, bell) + 0.0001 * np.eye(4) / 4)
    # σ = I / 2 by symmetry, so one copy's entropy is that of its spectrum.
    truth = 4 * (2 * np.log2(np.sqrt(0.999925) + 3 * np.sqrt(0.000025)) - 1)
    factor = copies_of(root, 4)
    with pytest.warns(bures.RankWarning, match="Factor"):
        quantum.max_conditional_entropy(factor @ factor.T, (16, 16))
    assert_brackets(quantum.max_conditional_entropy(bures.Factor(factor), (16, 16)), truth, 1e-13)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("count", [3, 4])
def test_the_entropy_of_copies_adds_up_at_every_step(rng, count, real):
    root, steps = np.linalg.cholesky(state(rng, 4, real=real)), []
    one = quantum.max_conditional_entropy(bures.Factor(root), (2, 2), tol=1e-13)
    many = quantum.max_conditional_entropy(
        bures.Factor(copies_of(root, count)), (2**count, 2**count), callback=steps.append
    )
    assert_brackets(many, count * one.value, 1e-12)
    assert all(step.lower - 1e-12 <= count * one.value <= step.upper + 1e-12 for step in steps)
    assert many.matrix == pytest.approx(reduce(np.kron, [one.matrix] * count), abs=1e-6)

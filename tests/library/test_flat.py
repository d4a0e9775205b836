"""Flat problems at sizes where Newton's steps are no way out. Steps stand in for time."""

import numpy as np
import pytest
from samples import assert_brackets, dagger, gaussian, state

import bures
from bures import quantum

FLAT = [1e-2, 1e-4, 1e-6, 1e-8]
STEPS = {"max_iter": 300}  # Running out is an error here.


@pytest.mark.parametrize(("common", "rank"), [(64, 128), (64, 2), (8, 4)])
def test_min_entropy_of_a_nearly_uniform_subsystem(rng, common, rank):
    """Adding I ⊗ σ to ρ adds σ to the optimal operator on B."""
    flat, rho = np.kron(np.eye(2) / 2, state(rng, 64, common)), state(rng, 128, rank)
    inner = 2 ** -quantum.min_conditional_entropy(rho, (2, 64)).value
    for e in FLAT:
        mixed = (1 - e) * flat + e * rho
        solution = quantum.min_conditional_entropy(mixed, (2, 64), **STEPS)
        assert_brackets(solution, -np.log2((1 - e) / 2 + e * inner), 1e-13 + 1e-8 * e)
        assert (2**-solution.value - (1 - e) / 2) / e == pytest.approx(inner, rel=1e-4)
        slack = 2**-solution.value * np.kron(np.eye(2), solution.matrix) - mixed
        assert np.linalg.eigvalsh(slack)[0] > -1e-15


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize(("common", "rank"), [(64, 64), (64, 1), (8, 8)])
def test_discrimination_of_nearly_equal_states(rng, count, common, rank):
    a, b = state(rng, 64, common), state(rng, 64, rank, batch=(count,))
    inner = quantum.discriminate(b).value
    if count == 2:
        assert inner == pytest.approx(0.5 + np.abs(np.linalg.eigvalsh(b[0] - b[1])).sum() / 4)
    for e in FLAT:
        solution = quantum.discriminate((1 - e) * a + e * b, **STEPS)
        assert_brackets(solution, (1 - e) / count + e * inner, 1e-13 + 1e-8 * e)
        assert np.vdot(solution.matrix, b).real / count == pytest.approx(inner, rel=1e-4)
        assert solution.matrix.sum(axis=0) == pytest.approx(np.eye(64), abs=1e-12)


def test_a_batch_of_flat_unflat_and_equal_states_has_bounds_at_every_step(rng):
    a, b, seen = state(rng, 9), state(rng, 9, batch=(3,)), []
    shares = np.array([1, 0.5, 1e-5, 0])
    truth = (1 - shares) / 3 + shares * quantum.discriminate(b, tol=1e-13).value
    solution = quantum.discriminate(a + shares[:, None, None, None] * (b - a), callback=seen.append)
    assert solution.value == pytest.approx(truth, abs=1e-9)
    assert all(
        np.all((step.lower - 1e-13 <= truth) & (truth <= step.upper + 1e-13)) for step in seen
    )


@pytest.mark.parametrize("count", [2, 3, 5])
@pytest.mark.parametrize("e", FLAT)
def test_barycenters_of_nearly_orthogonal_ranges(rng, count, e):
    rank = 100 // count
    basis = np.linalg.qr(rng.standard_normal((100, count * rank)))[0]
    ranges = (
        np.array(np.split(basis, count, axis=1)) + e * rng.standard_normal((count, 100, rank)) / 10
    )
    factors = ranges @ rng.standard_normal((count, rank, 2 * rank)) / rank
    stack = factors @ factors.mT
    solution = bures.barycenter(stack, **STEPS)
    assert np.mean(bures.distance(stack, solution.matrix) ** 2) == pytest.approx(solution.value)
    if count == 2:
        assert_brackets(solution, bures.distance(*stack) ** 2 / 4, 1e-12)


@pytest.mark.parametrize(("out", "real"), [(48, False), (48, True), (50, False)])
def test_a_target_that_the_channel_can_reach(rng, out, real):
    kraus = np.linalg.qr(gaussian(rng, 3 * out, 48, real=real))[0].reshape(3, out, 48)
    target = (kraus @ state(rng, 48, real=real) @ dagger(kraus)).sum(axis=0)
    solution = quantum.precompensate(target, kraus, **STEPS)
    assert_brackets(solution, 1, 1e-12)
    reached = (kraus @ solution.matrix @ dagger(kraus)).sum(axis=0)
    assert bures.fidelity(reached, target) == pytest.approx(1, abs=2e-9)


@pytest.mark.parametrize("sizes", [[100, 1, 44], [257, 3]])
@pytest.mark.parametrize("rank", [3, 40, 90])
def test_large_blocks_on_a_graded_spectrum_of_low_rank(rng, sizes, rank):
    factor = bures.Factor(gaussian(rng, sum(sizes), rank) * np.geomspace(1, 1e-4, rank))
    solution = bures.project(factor, bures.BlockDiagonal(sizes), **STEPS)
    assert bures.distance(factor, solution.matrix) ** 2 == pytest.approx(solution.value, rel=1e-7)

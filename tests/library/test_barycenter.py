import numpy as np
import pytest
import sdp
from pyriemann.geometry.mean import mean_wasserstein
from samples import assert_brackets, conditioned, dagger, gaussian, unitary, wishart
from sklearn import datasets

import bures

pytestmark = pytest.mark.usefixtures("every_kernel")


def assert_attained(solution, stack):
    scale = np.trace(stack.mean(axis=0)).real
    assert solution.converged
    assert 0 <= solution.upper - solution.lower <= 1e-9 * scale
    attained = np.mean(bures.distance(stack, solution.matrix) ** 2)
    assert attained == pytest.approx(solution.value, abs=1e-9 * scale)
    assert solution.lower <= attained + 1e-12 * scale


@pytest.mark.parametrize("real", [True, False])
def test_matches_pyriemann(rng, real):
    stack, weights = wishart(rng, 5, 6, real=real), rng.random(5)
    solution = bures.barycenter(stack, weights)
    expected = mean_wasserstein(stack, tol=1e-13, maxiter=500, sample_weight=weights)
    assert solution.matrix == pytest.approx(expected, abs=1e-7)
    assert solution.matrix.dtype == stack.dtype


@pytest.mark.parametrize("samples", [1, 3, 12])
def test_matches_an_sdp_at_any_rank(rng, samples):
    stack, weights = wishart(rng, 4, 6, samples), np.array([0.1, 0.2, 0.3, 0.4])
    expected = (
        weights @ np.trace(stack, axis1=1, axis2=2) - sdp.mean_root_fidelity(stack, weights) ** 2
    )
    assert_brackets(bures.barycenter(stack, weights), expected)


def test_two_matrices_meet_on_their_geodesic(rng):
    a, b = wishart(rng, 2, 5)
    assert bures.barycenter([a, b], [3, 1]).matrix == pytest.approx(
        bures.geodesic(a, b, 0.25), abs=1e-8
    )


@pytest.mark.parametrize("scale", [1e-250, 1e-12, 1e12, 1e250])
def test_scale_changes_nothing_else(rng, scale):
    stack = wishart(rng, 3, 4)
    plain, scaled = bures.barycenter(stack), bures.barycenter(scale * stack)
    assert scaled.converged
    assert scaled.iterations == plain.iterations
    assert scaled.matrix / scale == pytest.approx(plain.matrix, abs=1e-12)
    assert scaled.value / scale == pytest.approx(plain.value, rel=1e-11)


def test_unitary_and_permutation_invariance(rng):
    stack, u = wishart(rng, 4, 4), unitary(rng, 4)
    moved = bures.barycenter(u @ stack[::-1] @ dagger(u)).matrix
    assert moved == pytest.approx(u @ bures.barycenter(stack).matrix @ dagger(u), abs=1e-8)


def test_weights_are_scaled_and_zero_means_absent(rng):
    stack = wishart(rng, 3, 4)
    scaled = bures.barycenter(stack, np.array([1, 2, 3]) / 6).matrix
    assert bures.barycenter(stack, [1, 2, 3]).matrix == pytest.approx(scaled, abs=1e-13)
    stack[1] *= 1e30
    without = bures.barycenter(stack[[0, 2]], [1, 3]).matrix
    assert bures.barycenter(stack, [1, 0, 3]).matrix == pytest.approx(without, abs=1e-13)
    batched = bures.barycenter(stack, [[1, 0, 3], [1, 0, 0]]).matrix
    assert batched == pytest.approx(np.array([without, stack[0]]), abs=1e-8)


def test_a_common_null_vector_is_kept(rng):
    projector = np.eye(4) - 1 / 4
    stack = projector @ wishart(rng, 5, 4) @ projector
    solution = bures.barycenter(stack)
    assert_attained(solution, stack)
    assert np.abs(solution.matrix @ np.ones(4)).max() < 1e-13


@pytest.mark.parametrize("name", ["digits", "wine", "breast_cancer"])
def test_class_covariances(name):
    data, labels = getattr(datasets, f"load_{name}")(return_X_y=True)
    stack = np.array([np.cov(data[labels == label].T) for label in np.unique(labels)])
    assert_attained(bures.barycenter(stack), stack)


def test_covariances_of_too_few_samples(rng):
    stack = np.array([np.cov(rng.standard_normal((6, 3))) for _ in range(5)])
    assert_attained(bures.barycenter(stack), stack)


@pytest.mark.parametrize("condition", [1e4, 1e8, 1e12])
def test_shared_small_directions(rng, condition):
    squeeze = conditioned(rng, 5, np.sqrt(condition))
    stack = squeeze @ wishart(rng, 4, 5) @ squeeze
    assert_attained(bures.barycenter(stack), stack)


@pytest.mark.parametrize("small", [1e-6, 1e-12, 1e-20])
def test_each_entry_of_a_graded_result_has_eight_digits(small):
    matrix = bures.barycenter([np.diag([1, small]), np.diag([4, 9 * small])]).matrix
    assert np.diag(matrix) == pytest.approx([2.25, 4 * small], rel=1e-9, abs=0)


def test_degenerate_stacks(rng):
    matrix = wishart(rng, 1, 3)[0]
    assert bures.barycenter(matrix).matrix == pytest.approx(matrix, abs=1e-7)
    assert bures.barycenter([[[1]], [[9]]]).matrix == pytest.approx(np.array([[4]]))
    assert bures.barycenter([matrix, 0 * matrix]).matrix == pytest.approx(matrix / 4, abs=1e-8)
    zero = bures.barycenter(np.zeros((3, 2, 2)))
    assert (zero.value, zero.lower, zero.upper, zero.converged) == (0, 0, 0, True)
    assert not zero.matrix.any()


def test_a_batch_is_independent_problems(rng):
    stacks = np.array([wishart(rng, 3, 4, n) * 10.0 ** (3 * n) for n in (1, 2, 4, 5, 8, 9)])
    together = bures.barycenter(stacks.reshape(2, 3, 3, 4, 4))
    assert together.matrix.shape == (2, 3, 4, 4)
    assert together.iterations.shape == together.converged.shape == (2, 3)
    alone = [bures.barycenter(stack).value for stack in stacks]
    assert together.value.ravel() == pytest.approx(alone, rel=1e-8)


def test_factors_stand_for_their_matrices(rng):
    factors = gaussian(rng, 3, 4, 9)
    expected = bures.barycenter(factors @ dagger(factors)).matrix
    assert bures.barycenter(bures.Factor(factors)).matrix == pytest.approx(expected, abs=1e-7)

import numpy as np
import pytest
from samples import conditioned, dagger, gaussian, power, state, unitary, wishart

import bures


@pytest.mark.parametrize(("dtype", "condition"), [(np.float32, 1e5), (np.float64, 1e10)])
def test_distance_to_itself_is_zero(rng, dtype, condition):
    matrix = conditioned(rng, 8, condition).astype(dtype)
    assert bures.distance(matrix, matrix.copy()) <= 1e-15


@pytest.mark.parametrize("condition", [10, 1e6])
def test_tiny_distance_keeps_three_digits(rng, condition):
    matrix = conditioned(rng, 4, condition)
    expected = 1e-9 * np.sqrt(np.trace(matrix))
    assert bures.distance(matrix, (1 + 1e-9) ** 2 * matrix) == pytest.approx(
        expected, rel=1e-3, abs=0
    )


@pytest.mark.parametrize("rank", [1, 3, 6])
def test_fidelity_with_itself_is_one_and_never_more(rng, rank):
    states = state(rng, 6, rank, batch=(200,))
    values = bures.fidelity(states, states)
    assert values.max() <= 1
    assert values.min() >= 1 - 1e-13


def test_fidelity_is_squared():
    assert bures.fidelity([[1, 0], [0, 0]], np.full((2, 2), 0.5)) == pytest.approx(0.5, abs=1e-15)


def test_against_the_definitions(rng):
    a, b = wishart(rng, 2, 5, real=False)
    root = np.trace(power(power(a, 0.5) @ b @ power(a, 0.5), 0.5)).real
    assert bures.fidelity(a, b) == pytest.approx(root**2, rel=1e-12)
    assert bures.distance(a, b) ** 2 == pytest.approx(np.trace(a + b).real - 2 * root, rel=1e-12)


def test_round_off_eigenvalues_do_not_count(rng):
    kets = gaussian(rng, 2, 50, 7, 1)
    expected = np.abs(dagger(kets[0]) @ kets[1])[:, 0, 0] ** 2
    assert bures.fidelity(*(kets @ dagger(kets))) == pytest.approx(expected, rel=1e-11)


def test_small_units_do_count():
    assert bures.fidelity(np.diag([1, 1e-20]), np.diag([0, 1.0])) == pytest.approx(1e-20, abs=1e-32)


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1e12, 1e200])
def test_distance_is_homogeneous_and_unitarily_invariant(rng, scale):
    a, b, u = state(rng, 5, 2), state(rng, 5), unitary(rng, 5)
    moved = bures.distance(scale * u @ b @ dagger(u), scale * u @ a @ dagger(u))
    assert moved / np.sqrt(scale) == pytest.approx(bures.distance(a, b), rel=1e-12)


def test_pairwise_distances_match_broadcasting(rng):
    a, b = wishart(rng, 5, 3), wishart(rng, 4, 3, samples=2)
    assert bures.pairwise_distances(a, b) == pytest.approx(bures.distance(a[:, None], b))
    within = bures.pairwise_distances(a)
    assert within == pytest.approx(bures.distance(a[:, None], a))
    assert np.array_equal(within, within.T)
    assert bures.pairwise_distances(a[:1]).tolist() == [[0]]

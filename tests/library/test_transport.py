import numpy as np
import ot
import pytest
from samples import conditioned, wishart

import bures


def test_gaussian_barycenter_matches_pot(rng):
    means, covariances = rng.standard_normal((3, 4)), wishart(rng, 3, 4)
    weights = np.array([0.2, 0.3, 0.5])
    mean, solution = bures.gaussian_barycenter(means, covariances, weights)
    pot_mean, pot_covariance = ot.gaussian.bures_wasserstein_barycenter(
        means, covariances, weights, eps=1e-12
    )
    distances = [
        ot.gaussian.bures_wasserstein_distance(m, pot_mean, c, pot_covariance)
        for m, c in zip(means, covariances, strict=True)
    ]
    assert mean == pytest.approx(pot_mean)
    assert solution.matrix == pytest.approx(pot_covariance, abs=1e-8)
    assert solution.value == pytest.approx(weights @ np.square(distances), rel=1e-9)


def test_means_of_the_wrong_shape(rng):
    with pytest.raises(ValueError, match=r"means must have shape \(3, 4\), not \(4, 3\)"):
        bures.gaussian_barycenter(np.zeros((4, 3)), wishart(rng, 3, 4))


@pytest.mark.parametrize(("source_rank", "target_rank"), [(8, 8), (8, 2), (3, 3), (3, 2)])
def test_transport_map_is_positive_and_pushes_forward(rng, source_rank, target_rank):
    source = wishart(rng, 2, 4, source_rank, real=False)
    target = wishart(rng, 2, 4, target_rank, real=False)
    transport = bures.transport_map(source, target)
    assert transport @ source @ transport == pytest.approx(target, abs=1e-10)
    assert np.linalg.eigvalsh(transport).min() > -1e-12


def test_transport_map_of_an_ill_conditioned_matrix_to_itself(rng):
    matrix = conditioned(rng, 4, 1e10)
    assert bures.transport_map(matrix, 4 * matrix) == pytest.approx(2 * np.eye(4), abs=1e-5)


def test_no_map_raises_the_rank():
    with pytest.raises(ValueError, match=r"singular, and 0\.5 of the target's variance"):
        bures.transport_map(np.diag([1, 0]), np.eye(2))


@pytest.mark.parametrize("rank", [2, 8])
def test_geodesic_has_constant_speed(rng, rank):
    a, b = wishart(rng, 2, 4, rank)
    times = np.linspace(0, 1, 5)
    path, length = bures.geodesic(a, b, times), bures.distance(a, b)
    assert bures.distance(a, path) == pytest.approx(times * length, abs=1e-12)
    assert bures.distance(path, b) == pytest.approx((1 - times) * length, abs=1e-12)
    with pytest.raises(ValueError, match="t must lie between 0 and 1"):
        bures.geodesic(a, b, 1.5)


def test_gaussian_distance_matches_pot(rng):
    means, (a, b) = rng.standard_normal((3, 4)), wishart(rng, 2, 4)
    expected = [ot.gaussian.bures_wasserstein_distance(m, means[0], a, b) for m in means]
    assert bures.gaussian_distance(means, a, means[0], b) == pytest.approx(expected, rel=1e-9)
    with pytest.raises(ValueError, match=r"mean_b must have shape \(\.\.\., 4\)"):
        bures.gaussian_distance(means, a, means.T, b)

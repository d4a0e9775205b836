import numpy as np
import pytest
from samples import state, wishart

import bures
from bures import theory


def test_log_xi_follows_theorem_1(rng):
    rho, symmetry = state(rng, 6), bures.Depolarizing((2, 3), 0)
    average = symmetry.average(rho)
    xi = (np.linalg.cond(average) * np.linalg.det(average).real / np.linalg.det(rho).real) ** 1.5
    assert theory.log_xi(rho, symmetry) == pytest.approx(np.log(xi))
    commuting = (np.diag(rho).real.max() / np.linalg.eigvalsh(rho)[0]) ** 1.5
    assert theory.log_xi(rho, bures.Dephasing(6)) == pytest.approx(np.log(commuting))


def test_log_xi_survives_underflow_and_singularity(rng):
    symmetry = bures.Depolarizing((15, 15), 0)
    assert theory.log_xi(np.eye(225) / 225, symmetry) == pytest.approx(0, abs=1e-9)
    assert theory.log_xi(state(rng, 225, 3), symmetry) == np.inf
    assert theory.log_xi_barycenter([np.eye(2), np.diag([1, 0])]) == np.inf
    assert theory.log_xi_barycenter([np.eye(2), np.diag([1, 0])], [1, 0]) == pytest.approx(0)


def test_log_xi_follows_the_corollary(rng):
    stack, weights = wishart(rng, 3, 4), np.array([0.2, 0.3, 0.5])
    mean = np.tensordot(weights, stack, 1)
    xi = (
        np.linalg.cond(mean) * np.linalg.det(mean) / np.prod(np.linalg.det(stack) ** weights)
    ) ** 1.5
    assert theory.log_xi_barycenter(stack, weights) == pytest.approx(np.log(xi))


def test_continuity_bound():
    assert theory.continuity_bound(np.diag([3, 0]), np.diag([2.97, 0.03])) == pytest.approx(0.6)
    with pytest.raises(ValueError, match="equal traces, not 2 and 4"):
        theory.continuity_bound(np.eye(2), 2 * np.eye(2))

"""Gradients in any units, and at the boundary."""

import numpy as np
import pytest
from graded import RANKS, graded, gram, pairs, scales_of, units
from precise import Pair, error, rounded
from samples import gaussian, state

import bures
from bures import Factor


def test_a_tiny_feature_has_the_right_sign(backend):
    a = np.diag([1e-10, 1e-26])
    (gradient,) = backend.gradients(lambda x: backend.bures.distance(x, 4 * a) ** 2, a)
    assert gradient == pytest.approx(-np.eye(2))


@pytest.mark.parametrize("ranks", RANKS)
def test_the_gradient_of_the_root_fidelity_is_half_the_map(backend, ranks):
    for first, second, form in pairs(ranks):
        given = (first, second) if form is Factor else (gram(first), gram(second))
        wrap = Factor if form is Factor else lambda x: x
        found = backend.gradients(
            lambda x, y, wrap=wrap: backend.bures.fidelity(wrap(x), wrap(y)) ** 0.5, *given
        )
        for gradient, own, other in zip(found, (first, second), (second, first), strict=True):
            truth = Pair(own, other)
            if form is Factor:
                slack = 1e-9 * scales_of(gram(other))[:, None]
                assert (np.abs(gradient - rounded(truth.map * truth.first)) <= slack).all()
            else:
                assert error(2 * gradient, rounded(truth.map), scales_of(rounded(truth.map))) < 1e-9


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("rank", [5, 1])
def test_the_derivative_of_a_barycenters_small_entries(backend, rng, rank, real):
    scales = units(rng, 5)
    common = graded(rng, scales, rank, real)
    factors = np.array([common + graded(rng, scales, rank, real) / 3 for _ in range(3)])
    weights = np.array([1.0, 2, 3])
    loss = rng.standard_normal((5, 5)) / np.outer(scales, scales)

    def value(b, x, w, loss=loss):
        return (b.barycenter(gram(x), w, tol=1e-13).matrix.real * loss).sum()

    in_factors, in_weights = backend.gradients(
        lambda x, w: value(backend.bures, x, w, backend.array(loss)), factors, weights
    )
    for feature in range(5):
        change = np.zeros_like(factors)
        change[:, feature] = 1e-4 * scales[feature] * gaussian(rng, 3, rank, real=real)
        expected = value(bures, factors + change, weights) - value(bures, factors - change, weights)
        assert 2 * np.vdot(in_factors, change).real == pytest.approx(expected, rel=1e-4, abs=1e-9)
    shift = np.array([1e-4, 0, 0])
    expected = value(bures, factors, weights + shift) - value(bures, factors, weights - shift)
    assert 2 * in_weights @ shift == pytest.approx(expected, rel=1e-4)


def test_the_gradients_of_optimal_values(backend, rng):
    """T S T has the optimum S, so the gradient is I − T⁻¹."""
    scales, symmetry = units(rng), bures.BlockDiagonal([1, 3, 2])
    ratios = scales[:, None] / scales
    change = rng.standard_normal((6, 6)) * np.minimum(ratios, ratios.T) / 10
    change = change + change.T - symmetry.average(change + change.T)
    root = np.linalg.cholesky(symmetry.average(gram(graded(rng, scales, 6, True))))
    maps = np.eye(6) + np.array([change, -change])
    expected = np.eye(6) - np.linalg.inv(maps)
    stack = gram(maps @ root)
    (found,) = backend.gradients(lambda x: backend.bures.barycenter(x).value, stack)
    assert 2 * found == pytest.approx(expected, abs=1e-6)
    (found,) = backend.gradients(lambda x: backend.bures.project(x, symmetry).value.sum(), stack)
    assert found == pytest.approx(expected, abs=1e-6)


def test_against_a_pure_state_the_fidelity_is_linear_even_at_zero(backend, rng):
    (gradient,) = backend.gradients(
        lambda x: backend.bures.fidelity(x, np.diag([0, 1.0])), np.diag([1.0, 0])
    )
    assert np.vdot(gradient, np.diag([-1, 1])) == pytest.approx(1)
    basis = np.linalg.qr(gaussian(rng, 4, 4))[0]
    states = np.array([gram(basis[:, 1:3]) / 2, gram(basis[:, 3:]), state(rng, 4)])
    for pure in gram(basis[:, :1]), Factor(basis[:, :1] * [0.6, 0.8]):
        (gradient,) = backend.gradients(
            lambda x, p=pure: backend.bures.fidelity(p, x).sum(), states
        )
        assert gradient == pytest.approx(np.array([gram(basis[:, :1])] * 3), abs=1e-12)

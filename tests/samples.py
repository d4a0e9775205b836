"""Seeded inputs that tests share."""

import numpy as np
from scipy.stats import unitary_group


def gaussian(rng, *shape, real=False):
    values = rng.standard_normal(shape)
    return values if real else values + 1j * rng.standard_normal(shape)


def dagger(matrices):
    return matrices.conj().mT


def state(rng, size, rank=None, *, batch=(), real=False):
    factor = gaussian(rng, *batch, size, rank or size, real=real)
    factor /= np.linalg.norm(factor, axis=(-2, -1), keepdims=True)
    return factor @ dagger(factor)


def wishart(rng, count, size, samples=None, *, real=True):
    factor = gaussian(rng, count, size, samples or 2 * size, real=real)
    return factor @ dagger(factor) / factor.shape[-1]


def unitary(rng, size):
    return unitary_group.rvs(size, random_state=rng)


def conditioned(rng, size, condition):
    basis = np.linalg.qr(rng.standard_normal((size, size)))[0]
    return (basis * np.geomspace(1, 1 / condition, size)) @ basis.T


def power(matrix, exponent):
    """A power on the support."""
    values, vectors = np.linalg.eigh(matrix)
    kept = values > 1e-14 * values[-1]
    return (vectors[:, kept] * values[kept] ** exponent) @ dagger(vectors[:, kept])


def marginal(rho, dims, keep):
    return np.einsum(("ijkj->ik", "ijil->jl")[keep], rho.reshape(*dims, *dims))


def assert_brackets(solution, reference, slack=1e-7):
    """The solver converged, and its value and bounds agree with a reference that good."""
    assert solution.converged
    assert solution.lower <= solution.value <= solution.upper
    assert solution.lower - slack <= reference <= solution.upper + slack
    assert abs(solution.value - reference) <= max(slack, 2e-9 * max(1, abs(reference)))

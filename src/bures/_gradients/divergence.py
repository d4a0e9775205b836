"""The gradient of a sandwiched Rényi divergence D_α(ρ ‖ ω_A ⊗ σ), in nats, with σ held fixed."""

import numpy as np

from bures._arrays import EPS, Array, adjoint
from bures._gradients.slopes import Slope

_FLOOR = 1e-15  # Of a state's largest eigenvalue. Below it, an eigenvalue counts as zero.


def divergence_slope(factor: Array, sigma: Array, alpha: float, *, is_mutual: bool) -> Slope:
    """In ρ = A A†, up to a multiple of I. ω_A is ρ's own marginal if `is_mutual`, or else I."""
    *batch, size, rank = factor.shape
    second = sigma.shape[-1]
    first = size // second
    rows = factor.reshape(*batch, first, second * rank)
    marginal = rows @ adjoint(rows) if is_mutual else np.eye(first) + np.zeros((*batch, 1, 1))
    (own, own_axes), (other, other_axes) = _spectrum(marginal), _spectrum(sigma)
    values = (own[..., :, None] * other[..., None, :]).reshape(*batch, 1, size)
    axes = _kron(own_axes, other_axes)

    if alpha == 1:  # The marginal's share of the change is that of the trace.
        left, singular, _ = np.linalg.svd(factor, full_matrices=False)
        logs = 2 * _log(_resolved(singular))[..., None, :], -_log(values)
        return Slope(0, 1, np.concatenate([left, axes], axis=-1), np.concatenate(logs, axis=-1))

    exponent = 1 / alpha - 1
    half, turned = _power(values, exponent / 2), adjoint(axes) @ factor
    left, singular, right = np.linalg.svd(half.mT * turned, full_matrices=False)
    singular = _resolved(singular)
    shares = (singular / singular[..., :1]) ** (2 * alpha)
    weights = (np.sqrt(shares / shares.sum(axis=-1, keepdims=True)) * _power(singular, -1))[
        ..., None, :
    ]
    root, scale = (axes * half) @ (left * weights), alpha / (alpha - 1)
    if not is_mutual:
        return Slope(0, scale, root)

    # ω_A moves with ρ, and its power by the divided differences of Daleckii and Krein.
    slabs = (turned @ adjoint(right) * weights).reshape(*batch, first, second, rank)
    slabs = (slabs * _power(other, exponent / 2)[..., None, :, None]).reshape(rows.shape)
    signs, vectors = np.linalg.eigh(slabs @ adjoint(slabs) * _divided(own, exponent))
    roots = root, _kron(own_axes @ vectors, np.eye(second))
    both = np.ones(singular.shape), signs.repeat(second, axis=-1)
    return Slope(0, scale, np.concatenate(roots, axis=-1), np.concatenate(both, -1)[..., None, :])


def _spectrum(state: Array) -> tuple[Array, Array]:
    values, vectors = np.linalg.eigh(state)
    return values * (values > _FLOOR * values[..., -1:]), vectors


def _resolved(singular: Array) -> Array:
    return singular * (singular > 8 * EPS * singular.shape[-1] * singular[..., :1])


def _kron(a: Array, b: Array) -> Array:
    product = a[..., :, None, :, None] * b[..., None, :, None, :]
    return product.reshape(*product.shape[:-4], *[a.shape[-1] * b.shape[-1]] * 2)


def _log(values: Array) -> Array:
    return np.log(np.where(values > 0, values, 1))


def _power(values: Array, exponent: float) -> Array:
    """On the support."""
    return np.exp(exponent * _log(values)) * (values > 0)


def _divided(values: Array, exponent: float) -> Array:
    """(x^p − y^p) / (x − y) for all pairs on the support, without cancellation."""
    gaps = _log(values)[..., :, None] - _log(values)[..., None, :]
    ratios = np.full(gaps.shape, exponent)
    np.divide(np.expm1(exponent * gaps), np.expm1(gaps), out=ratios, where=gaps != 0)
    return ratios * _power(values, exponent - 1)[..., None, :] * (values > 0)[..., :, None]

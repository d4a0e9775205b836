"""The constants in the guarantees of arXiv:2312.14615. Logarithms here are natural.

The guarantees are for the paper's plain iteration, whose error in the value shrinks by a factor
of at least 1 − 1/ξ at each step. They are void for singular input, where log ξ is infinite.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, gram, plain, squared_norm
from bures._barycenter import read_stack
from bures._geometry.metric import factor_pair
from bures._input.factor import as_factor
from bures._symmetry.base import Symmetry, as_symmetry

__all__ = ["continuity_bound", "log_xi", "log_xi_barycenter"]


def log_xi(matrix: ArrayLike, symmetry: Symmetry) -> Any:
    """The constant of the paper's rate for a projection, where E is the group average::

        ξ^⅔ = cond(E(R)) · det E(R) / det R

    Where the invariant matrices commute, it is the sharper ξ^⅔ = λ_max(E(R)) / λ_min(R).

    Args:
        matrix: R, of shape (..., d, d).
        symmetry: Says which matrices are invariant.

    Returns:
        log ξ, since the determinants can underflow. It is a float, or an array for a batch.

    References:
        Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615, Theorem 1.

    Examples:
        >>> round(bures.theory.log_xi([[2, 1], [1, 2]], bures.Dephasing(2)), 4)
        1.0397
    """
    factor = as_factor(matrix, "matrix")
    symmetry = as_symmetry(symmetry, factor.shape[-2], "matrix")
    spectrum = _log_spectrum(factor)
    averaged = _log_spectrum(as_factor(symmetry.average(gram(factor)), "matrix"))
    if all(block.multiplicity == 1 for block in symmetry.blocks):
        return _log_xi(averaged[..., 0], spectrum[..., -1])
    return _log_xi(averaged[..., 0] + averaged[..., :-1].sum(axis=-1), spectrum.sum(axis=-1))


def log_xi_barycenter(matrices: ArrayLike, weights: ArrayLike | None = None) -> Any:
    """The constant of the paper's rate for a barycenter, where M = Σ w_j X_j::

        ξ^⅔ = cond(M) · det M / Π (det X_j)^w_j

    Args:
        matrices: The X_j, of shape (..., m, d, d).
        weights: Non-negative, (..., m). They are scaled to sum to one, and equal by default.

    Returns:
        log ξ, as a float, or an array for a batch.

    References:
        Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615, the corollary of Theorem 1.

    Examples:
        >>> round(bures.theory.log_xi_barycenter([np.diag([1, 4]), np.diag([9, 16])]), 4)
        2.1407
    """
    given, shares = read_stack(matrices, weights, "matrices")
    factors = np.array(given.factor(), ndmin=3, copy=None)
    determinants = np.where(shares > 0, _log_spectrum(factors).sum(axis=-1), 0)
    average = np.einsum("...j,...jab->...ab", shares, gram(factors))
    mean = _log_spectrum(as_factor(average, "matrices"))
    weighted = (shares * determinants).sum(axis=-1)
    return _log_xi(mean[..., 0] + mean[..., :-1].sum(axis=-1), weighted)


def continuity_bound(a: ArrayLike, b: ArrayLike) -> Any:
    """The most by which `project` can value two matrices differently, under any symmetry::

        2 √ε Tr a, with ε = ‖a − b‖₁ / (2 Tr a)

    Args:
        a, b: Matrices (..., d, d) of equal trace.

    Returns:
        A float, or an array of the leading axes' shape.

    References:
        Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615, the appendix.

    Examples:
        >>> round(bures.theory.continuity_bound(np.diag([1, 0]), np.diag([0.99, 0.01])), 4)
        0.2
    """
    first, second = factor_pair(a, b)
    trace, other = np.broadcast_arrays(squared_norm(first), squared_norm(second))
    excess = np.abs(trace - other) - 1e-6 * trace
    if excess.max(initial=0) > 0:
        worst = excess.argmax()
        raise ValueError(
            f"a and b must have equal traces, not {trace.flat[worst]:g} and {other.flat[worst]:g}"
        )
    trace_norm = np.abs(np.linalg.eigvalsh(gram(first) - gram(second))).sum(axis=-1)
    return plain(np.sqrt(2 * trace_norm) * np.sqrt(trace))


def _log_spectrum(factor: Array) -> Array:
    """The logarithms of all d eigenvalues, largest first."""
    singular = np.zeros(factor.shape[:-1])
    singular[..., : factor.shape[-1]] = np.linalg.svd(factor, compute_uv=False)
    singular[..., : factor.shape[-1]] *= factor.any(axis=-2)
    with np.errstate(divide="ignore"):
        return 2 * np.log(singular)


def _log_xi(log_numerator: Array, log_denominator: Array) -> Any:
    with np.errstate(invalid="ignore"):
        ratio = np.maximum(log_numerator - log_denominator, 0)
    return plain(np.where(np.isfinite(log_denominator), 1.5 * ratio, np.inf))

"""Optimal transport between Gaussians."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, gram, inverse_root, plain, row_norms
from bures._geometry.metric import compare, factor_pair
from bures._geometry.pairing import pair
from bures._input.checks import as_numbers, common_batch, locate, require_finite
from bures._input.factor import Factor
from bures._input.labels import in_one_order


def gaussian_distance(
    mean_a: ArrayLike, a: ArrayLike | Factor, mean_b: ArrayLike, b: ArrayLike | Factor
) -> Any:
    """The 2-Wasserstein distance of two Gaussians. Its square is the Fréchet distance of FID::

        W² = ‖mean_a − mean_b‖² + B(a, b)²

    Args:
        mean_a, mean_b: The means, (..., d).
        a, b: The covariances (..., d, d), or a `Factor` each. All leading axes broadcast.

    Returns:
        W, not its square. It is a float, or an array of the leading axes' shape.

    References:
        Malagò, Montrucchio and Pistone, arXiv:1801.09269.

    Examples:
        >>> round(bures.gaussian_distance([0], [[1]], [4], [[16]]), 6)
        5.0
    """
    shift, factors = gaussian_pair(mean_a, a, mean_b, b)
    spread = compare(*factors, is_distance=True)
    return plain(np.asarray(np.hypot(np.linalg.norm(shift, axis=-1), spread)))


def gaussian_pair(mean_a: Any, a: Any, mean_b: Any, b: Any) -> tuple[Array, tuple[Array, Array]]:
    """The difference of the means, and the factors."""
    a, b, *means = in_one_order(("a", a), ("b", b), ("mean_a", mean_a), ("mean_b", mean_b))
    factors = factor_pair(a, b)
    size, centres = factors[0].shape[-2], {}
    for name, mean in zip(("mean_a", "mean_b"), means, strict=True):
        centres[name] = as_numbers(mean, name)[0]
        if centres[name].shape[-1:] != (size,):
            raise ValueError(f"{name} must have shape (..., {size}), not {centres[name].shape}")
        require_finite(centres[name], name)
    matrices = np.broadcast_shapes(*(factor.shape[:-2] for factor in factors))
    common_batch(**{name: mean.shape[:-1] for name, mean in centres.items()}, matrices=matrices)
    return centres["mean_a"] - centres["mean_b"], factors


def transport_map(source: ArrayLike | Factor, target: ArrayLike | Factor) -> Array:
    """The optimal transport x ↦ T x from one centred Gaussian to another::

        T source T = target, with T ≥ 0

    Args:
        source, target: Covariances (..., d, d), or a `Factor` each. Leading axes broadcast.

    Returns:
        T, of shape (..., d, d).

    Raises:
        ValueError: If the source is singular in a way that leaves no such map.

    References:
        Bhatia, Jain and Lim, arXiv:1712.01504.

    Examples:
        >>> bures.transport_map(np.diag([1, 4]), np.diag([9, 16])).round(6).diagonal()
        array([3., 2.])
    """
    first, second = factor_pair(source, target, ("source", "target"))
    pairing = pair(first, second)
    _require_reach(row_norms(pairing.end_rest) ** 2, row_norms(second) ** 2)
    return gram(pairing.end * np.sqrt(pairing.inverses))


def _require_reach(missed: Array, variances: Array) -> None:
    """Each feature counts at its own scale, unless that is round-off of the largest."""
    floor = 1e-22 * variances.max(axis=-1, keepdims=True)
    shares = missed * inverse_root(variances + floor) ** 2
    if shares.max(initial=0) <= 1e-7:
        return
    *problem, feature = np.unravel_index(shares.argmax(), shares.shape)
    whole = missed[*problem].sum() / np.broadcast_to(variances, shares.shape)[*problem].sum()
    lost = f"{whole:.2g} of the target's variance"
    if whole <= 1e-7:
        lost = f"{shares.max():.2g} of the target's variance in feature {feature}"
    place = locate("source", shares.argmax() // shares.shape[-1], shares.shape[:-1])
    raise ValueError(
        f"no linear map takes {place} to the target optimally: it is singular, and {lost} is out "
        "of its reach. `geodesic` and `distance` still apply"
    )


def geodesic(source: ArrayLike | Factor, target: ArrayLike | Factor, t: ArrayLike) -> Array:
    """The covariance a share t of the way along a shortest path::

        M source M, where M = (1 − t) I + t T for the transport map T

    It also exists where T does not. If each matrix has a part that is orthogonal to the other,
    there are several shortest paths, and this one keeps those parts uncorrelated.

    Args:
        source, target: Covariances (..., d, d), or a `Factor` each.
        t: From 0 to 1. Its shape broadcasts with the matrices' leading axes.

    Returns:
        Matrices (..., d, d).

    References:
        Bhatia, Jain and Lim, arXiv:1712.01504.

    Examples:
        >>> bures.geodesic([[1]], [[9]], [0, 0.5, 1]).round(6).ravel()
        array([1., 4., 9.])
    """
    pairing = pair(*factor_pair(source, target, ("source", "target")))
    times, _ = as_numbers(t, "t")
    if times.dtype.kind == "c" or not ((times >= 0) & (times <= 1)).all():
        raise ValueError(f"t must lie between 0 and 1, not {t!r}")
    common_batch(t=times.shape, matrices=pairing.singular.shape[:-1])
    times = times[..., None, None]
    return gram(pairing.between(1 - times, times))

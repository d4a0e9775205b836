"""Optimal transport between Gaussians."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, gram, inverse_root, plain, row_norms, squared_norm
from bures._barycenter import WeightedStack
from bures._input.checks import as_numbers, common_batch, locate, require_finite
from bures._input.factor import Factor
from bures._input.labels import in_one_order
from bures._input.objects import library_of
from bures._metric import compare, factor_pair
from bures._pairing import pair
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls


def gaussian_barycenter(
    means: ArrayLike,
    covariances: ArrayLike | Factor,
    weights: ArrayLike | None = None,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> tuple[Array, Solution]:
    """The 2-Wasserstein barycenter of Gaussians with means (..., m, d), as `barycenter`.

    Returns:
        The mean, and a `Solution` whose matrix is the covariance. Its value is the weighted mean
        of the squared Wasserstein distances, the means' share included.
    """
    controls = Controls(tol, max_iter, callback)
    covariances, means = in_one_order(("covariances", covariances), ("means", _rows(means)))
    stack = WeightedStack(covariances, weights, "covariances")
    centres = np.atleast_2d(as_numbers(means, "means")[0])
    wanted = stack.factors.shape[:-1]
    if centres.shape != wanted[-max(2, centres.ndim) :]:
        raise ValueError(f"means must have shape {wanted}, not {centres.shape}")
    require_finite(centres, "means")
    centres, shares = np.broadcast_to(centres, wanted), stack.weights[..., None]
    # Measured from the heaviest mean, a common offset leaves no round-off in the spread.
    heaviest = np.broadcast_to(shares, (*wanted[:-1], 1)).argmax(axis=-2, keepdims=True)
    origin = np.take_along_axis(centres, heaviest, axis=-2)
    shift = (shares * (centres - origin)).sum(axis=-2, keepdims=True)
    mean = (origin + shift)[..., 0, :]
    spread = squared_norm(np.sqrt(shares) * (centres - origin - shift))
    return mean, stack.barycenter(controls, spread)


def gaussian_distance(
    mean_a: ArrayLike, a: ArrayLike | Factor, mean_b: ArrayLike, b: ArrayLike | Factor
) -> Any:
    """The 2-Wasserstein distance (‖mean_a − mean_b‖² + B(a, b)²)^½ between two Gaussians.

    Its square is the Fréchet distance of FID. Means are (..., d), and leading axes broadcast.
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


def _rows(means: Any) -> Any:
    """A DataFrame of means as a Series for each, so that only its columns count as labels."""
    is_frame = library_of(means) == "pandas" and means.ndim == 2
    return [row for _, row in means.iterrows()] if is_frame else means


def transport_map(source: ArrayLike | Factor, target: ArrayLike | Factor) -> Array:
    """The matrix T ≥ 0 with T source T = target: x ↦ T x is the optimal transport.

    Raises:
        ValueError: If the source is singular in a way that leaves no such map.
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
    """The covariance a share `t` of the way along a shortest path, for 0 ≤ t ≤ 1.

    The shape of `t` broadcasts with the matrices' leading axes. There are several shortest paths if
    each matrix has a part that is orthogonal to the other. This one keeps those parts uncorrelated.
    """
    pairing = pair(*factor_pair(source, target, ("source", "target")))
    times, _ = as_numbers(t, "t")
    if times.dtype.kind == "c" or not ((times >= 0) & (times <= 1)).all():
        raise ValueError(f"t must lie between 0 and 1, not {t!r}")
    common_batch(t=times.shape, matrices=pairing.singular.shape[:-1])
    times = times[..., None, None]
    return gram(pairing.between(1 - times, times))

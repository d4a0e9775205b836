"""Fidelity and distance between given matrices."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures import _core
from bures._arrays import Array, is_graded, plain, row_norms, squared_norm
from bures._core.threads import threaded
from bures._geometry.pairing import pair
from bures._input.checks import as_numbers, common_batch, require_finite, warn
from bures._input.factor import Factor, as_factor
from bures._input.labels import by_rows, in_one_order
from bures._input.objects import carried_dims, is_choi_object, leaves, require_dims, unwrap

# Of the trace. The round-off of a squared distance is then up to about 1e-10 of it.
_SMALL = 1e-5


def fidelity(a: ArrayLike | Factor, b: ArrayLike | Factor) -> Any:
    """The squared fidelity of two states, or of any positive semidefinite matrices::

        F(a, b) = ‖√a √b‖₁² = (Tr √(√a b √a))²

    Args:
        a, b: Matrices (..., d, d) of any rank, or a `Factor`, QuTiP or Qiskit object each.
            Leading axes broadcast.

    Returns:
        A float, or an array of the leading axes' shape. For states it lies between 0 and 1.

    References:
        Bhatia, Jain and Lim, arXiv:1712.01504.

    Examples:
        >>> round(bures.fidelity(np.diag([0.5, 0.5]), np.diag([0.9, 0.1])), 6)
        0.8
    """
    if type(a) is not np.ndarray or type(b) is not np.ndarray:
        warn_of_channels(a, b)
    return _measure(a, b, is_distance=False)


def distance(a: ArrayLike | Factor, b: ArrayLike | Factor) -> Any:
    """The Bures distance, which is the 2-Wasserstein distance of centred Gaussians::

        B(a, b)² = Tr a + Tr b − 2 √F(a, b)

    A small distance keeps its digits, because it is not found by that subtraction.

    Args:
        a, b: Matrices (..., d, d) of any rank, or a `Factor`, QuTiP or Qiskit object each.
            Leading axes broadcast.

    Returns:
        B, not its square. It is a float, or an array of the leading axes' shape.

    References:
        Bhatia, Jain and Lim, arXiv:1712.01504.

    Examples:
        >>> round(bures.distance(np.diag([1, 0]), np.diag([16, 16])), 6)
        5.0
    """
    return _measure(a, b, is_distance=True)


def pairwise_distances(
    a: ArrayLike | Factor,
    b: ArrayLike | Factor | None = None,
    *,
    means_a: ArrayLike | None = None,
    means_b: ArrayLike | None = None,
) -> Array:
    """The distances between all matrices of two stacks, or within one::

        D[i, j]² = B(a[i], b[j])² + ‖means_a[i] − means_b[j]‖²

    With means, D² is the cost of transport between the components of two Gaussian mixtures.

    Args:
        a: A stack (m, d, d), or a `Factor` (m, d, rank).
        b: The same, of n matrices. Without it, a is compared with itself.
        means_a, means_b: The Gaussians' means, (m, d) and (n, d). Zero by default.

    Returns:
        D, of shape (m, n).

    References:
        Delon and Desolneux, arXiv:1907.05254.

    Examples:
        >>> stack = [np.diag([1, 0]), np.diag([16, 0])]
        >>> bures.pairwise_distances(stack, means_a=[[0, 0], [0, 4]]).round(6).tolist()
        [[0.0, 5.0], [5.0, 0.0]]
    """
    if (means_b is not None) != (b is not None and means_a is not None):
        raise ValueError("give means for every stack or for none: means_a for a, means_b for b")
    a, b, means_a, means_b = in_one_order(
        ("a", a), ("b", b), ("means_a", by_rows(means_a)), ("means_b", by_rows(means_b))
    )
    require_dims(b, "b", carried_dims(a, "a"), "a")
    first = _as_stack(a, "a")
    second = first if b is None else _as_stack(b, "b")
    _require_same_size(first, second, "a", "b")
    if means_a is not None:
        centres = _as_means(means_a, first, "means_a")
        others = centres if b is None else _as_means(means_b, second, "means_b")
    first, second = _same_type(first, second)
    result = np.zeros((len(first), len(second)))
    arguments = first, second, b is None, result
    if result.size:
        threaded(_core.native.compare_all, result.size, _work(first, second), *arguments)
        _mend_small(result, first[:, None], second)
    result = result + result.T if b is None else result
    if means_a is not None:
        step = max(1, 2**18 // max(1, others.size))  # So that the differences stay in the cache.
        for rows in (slice(top, top + step) for top in range(0, len(result), step)):
            result[rows] = np.hypot(result[rows], row_norms(centres[rows, None] - others))
    return result


def warn_of_channels(a: Any, b: Any) -> None:
    """The Choi matrix of a channel on d levels has the trace d, so a fidelity is d² too large."""
    chois = [np.trace(unwrap(leaf, "")) for leaf in leaves([a, b]) if is_choi_object(leaf)]
    if any(abs(trace) > 1.5 for trace in chois):
        advice = "for the fidelity of two channels, use bures.quantum.process_fidelity"
        warn(UserWarning(f"a Choi matrix is not a state, so this value can exceed 1; {advice}"))


def _as_means(value: Any, factors: Array, name: str) -> Array:
    means = np.atleast_2d(as_numbers(value, name)[0])
    if means.shape != factors.shape[:2]:
        raise ValueError(f"{name} must have shape {factors.shape[:2]}, not {means.shape}")
    require_finite(means, name)
    return means


def _measure(a: Any, b: Any, *, is_distance: bool) -> Any:
    """Two plain matrices take one call of the core."""
    are_plain = type(a) is type(b) is np.ndarray
    if are_plain and (found := _core.native.compare_in_one_call(a, b, is_distance)):
        value, trace = found
        is_small = is_distance and 0 < value**2 < _SMALL * trace
        if not (is_small and is_graded(np.sqrt(np.abs(a.diagonal())))):
            return value
    return compare(*factor_pair(a, b), is_distance=is_distance)


def compare(first: Array, second: Array, *, is_distance: bool) -> Any:
    """The distances or fidelities of checked factors."""
    first, second = _same_type(first, second)
    batches = first.shape[:-2], second.shape[:-2]
    result, indices = np.empty(common_batch(a=batches[0], b=batches[1])), None
    if not result.size:
        return result
    if all(batches) and batches[0] != batches[1]:
        places = [np.arange(math.prod(batch), dtype=np.int64).reshape(batch) for batch in batches]
        indices = np.stack(np.broadcast_arrays(*places))
    arguments = first, second, indices, is_distance, result
    threaded(_core.native.compare_pairs, result.size, _work(first, second), *arguments)
    if is_distance and (result.ndim or result.item() ** 2 < _SMALL * np.vdot(first, first).real):
        _mend_small(result, first, second)
    return plain(result)


def _work(first: Array, second: Array) -> int:
    return 4 * first.shape[-2] * first.shape[-1] * second.shape[-1]


def _same_type(first: Array, second: Array) -> tuple[Array, Array]:
    if first.dtype == second.dtype:
        return first, second
    return first.astype(complex, copy=False), second.astype(complex, copy=False)


def factor_pair(a: Any, b: Any, names: tuple[str, str] = ("a", "b")) -> tuple[Array, Array]:
    if type(a) is not np.ndarray or type(b) is not np.ndarray or a.dtype == b.dtype == object:
        a, b = _matched(a, b, names)
    first, second = as_factor(a, names[0]), as_factor(b, names[1])
    _require_same_size(first, second, *names)
    common_batch(**{names[0]: first.shape[:-2], names[1]: second.shape[:-2]})
    return first, second


def _mend_small(distances: Array, first: Array, second: Array) -> None:
    """A distance far below the matrices' size can hang on features that round-off has swamped."""
    are_graded = is_graded(row_norms(first))
    if not are_graded.any():
        return
    is_small = are_graded & (distances > 0) & (distances**2 < _SMALL * squared_norm(first))
    if is_small.any():
        first, second = (np.broadcast_to(x, is_small.shape + x.shape[-2:]) for x in (first, second))
        # In pieces, since a broadcast pair of stacks need not fit in memory.
        places = np.argwhere(is_small[None])
        for piece in np.array_split(places, 1 + len(places) * first.shape[-2] ** 2 // 2**22):
            index = tuple(piece.T)
            distances[None][index] = pair(first[None][index], second[None][index]).distance()


def _matched(a: Any, b: Any, names: tuple[str, str]) -> list[Any]:
    """Two arguments whose subsystems agree, with their labels in one order."""
    require_dims(b, names[1], carried_dims(a, names[0]), names[0])
    return in_one_order((names[0], a), (names[1], b))


def _require_same_size(first: Array, second: Array, first_name: str, second_name: str) -> None:
    if first.shape[-2] != second.shape[-2]:
        raise ValueError(
            f"{first_name} has size {first.shape[-2]}, "
            f"but {second_name} has size {second.shape[-2]}"
        )


def _as_stack(value: Any, name: str) -> Array:
    factors = as_factor(value, name)
    if factors.ndim > 3:
        raise ValueError(f"{name} must be one stack (m, d, d), but has {factors.ndim} axes")
    return factors if factors.ndim == 3 else factors[None]

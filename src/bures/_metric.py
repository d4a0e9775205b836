"""Fidelity and distance between given matrices."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures import _core
from bures._arrays import Array, plain, row_norms, squared_norm
from bures._core.threads import threaded
from bures._input.checks import common_batch
from bures._input.factor import Factor, as_factor
from bures._input.labels import in_one_order
from bures._input.objects import carried_dims, require_dims
from bures._pairing import pair

# Of the trace. The round-off of a squared distance is then up to about 1e-10 of it.
_SMALL = 1e-5


def fidelity(a: ArrayLike | Factor, b: ArrayLike | Factor) -> Any:
    """The squared fidelity F = ‖√a √b‖₁² of positive semidefinite matrices (..., d, d).

    Leading axes broadcast. For two states it lies between 0 and 1.
    """
    return compare(*factor_pair(a, b), is_distance=False)


def distance(a: ArrayLike | Factor, b: ArrayLike | Factor) -> Any:
    """The Bures distance (Tr a + Tr b − 2 √F)^½ of positive semidefinite matrices (..., d, d).

    It is the 2-Wasserstein distance between centred Gaussians. Leading axes broadcast. Small
    distances stay accurate, because they are computed as a residual and not by that formula.
    """
    return compare(*factor_pair(a, b), is_distance=True)


def pairwise_distances(a: ArrayLike | Factor, b: ArrayLike | Factor | None = None) -> Array:
    """The (m, n) Bures distances between stacks (m, d, d) and (n, d, d), or within one stack."""
    a, b = _matched(a, b, ("a", "b"))
    first = _as_stack(a, "a")
    second = first if b is None else _as_stack(b, "b")
    _require_same_size(first, second, "a", "b")
    first, second = _same_type(first, second)
    result = np.zeros((len(first), len(second)))
    arguments = first, second, b is None, result
    if result.size:
        threaded(_core.native.compare_all, result.size, _work(first, second), *arguments)
        _mend_small(result, first[:, None], second)
    return result + result.T if b is None else result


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
    traces = squared_norm(first)
    is_small = (distances > 0) & (distances**2 < _SMALL * traces)
    if is_small.any():
        scales = row_norms(first)
        is_small &= ((scales > 0) & (scales < 0.01 * scales.max(axis=-1, keepdims=True))).any(
            axis=-1
        )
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

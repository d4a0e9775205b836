"""Fidelity and distance between given matrices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, adjoint, plain, squared_norm
from bures._checks import common_batch
from bures._factor import Factor, as_factor, pad


def fidelity(a: ArrayLike | Factor, b: ArrayLike | Factor) -> Any:
    """The squared fidelity F = ‖√a √b‖₁² of positive semidefinite matrices (..., d, d).

    Leading axes broadcast. For two states it lies between 0 and 1.
    """
    first, second = factor_pair(a, b)
    root = np.linalg.svd(adjoint(first) @ second, compute_uv=False).sum(axis=-1)
    ceiling = squared_norm(first) * squared_norm(second)
    ceiling = np.where(np.abs(ceiling - 1) < 1e-14, 1, ceiling)
    return plain(np.minimum(root**2, ceiling))


def distance(a: ArrayLike | Factor, b: ArrayLike | Factor) -> Any:
    """The Bures distance (Tr a + Tr b − 2 √F)^½ of positive semidefinite matrices (..., d, d).

    It is the 2-Wasserstein distance between centred Gaussians. Leading axes broadcast. Small
    distances stay accurate, because it is computed as a residual and not by that formula.
    """
    return plain(_residual(*_same_width(*factor_pair(a, b))))


def pairwise_distances(a: ArrayLike | Factor, b: ArrayLike | Factor | None = None) -> Array:
    """The (m, n) Bures distances between stacks (m, d, d) and (n, d, d), or within one stack."""
    first = _as_stack(a, "a")
    second = first if b is None else _as_stack(b, "b")
    _require_same_size(first, second, "a", "b")
    first, second = _same_width(first, second)
    result = np.zeros((len(first), len(second)))
    step = max(1, 2**20 // first[0].size)
    for start in range(0, result.size, step):
        rows, columns = np.divmod(np.arange(start, min(start + step, result.size)), len(second))
        if b is None:
            rows, columns = rows[rows < columns], columns[rows < columns]
        result[rows, columns] = _residual(first[rows], second[columns])
    return result + result.T if b is None else result


def factor_pair(a: Any, b: Any, names: tuple[str, str] = ("a", "b")) -> tuple[Array, Array]:
    first, second = as_factor(a, names[0]), as_factor(b, names[1])
    _require_same_size(first, second, *names)
    common_batch(**{names[0]: first.shape[:-2], names[1]: second.shape[:-2]})
    return first, second


def aligned(first: Array, second: Array) -> tuple[Array, Array]:
    """Factors of one width, the second rotated to lie as near as it can to the first."""
    first, second = _same_width(first, second)
    left, _, right = np.linalg.svd(adjoint(second) @ first)
    return first, second @ (left @ right)


def _residual(first: Array, second: Array) -> Array:
    _, rotated = aligned(first, second)
    # For nearly equal, ill-conditioned matrices, no rotation beats the computed one.
    return np.sqrt(np.minimum(squared_norm(first - rotated), squared_norm(first - second)))


def _same_width(first: Array, second: Array) -> tuple[Array, Array]:
    columns = max(first.shape[-1], second.shape[-1])
    return pad(first, columns), pad(second, columns)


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
    return factors.reshape(-1, *factors.shape[-2:])

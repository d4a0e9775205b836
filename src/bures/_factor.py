"""From positive semidefinite matrices R to factors A with R = A A†, checking them on the way."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import EPS, TINY, Array, adjoint, hermitian_part
from bures._checks import as_numbers, axis_order_hint, locate, require_finite, require_square
from bures._kernels import cholesky


@dataclass(frozen=True, eq=False)
class Factor:
    """The matrix A A†, given by `array` = A of shape (..., d, rank), and never formed."""

    array: ArrayLike


def as_factor(value: Any, name: str) -> Array:
    """A fresh array (..., d, r) of factors, r ≤ d. Lower ranks are padded with zero columns."""
    # A bare vector is no ket here, as it might be a diagonal; QuTiP's and Qiskit's objects say.
    return read_factor(value, name, kets=hasattr(value, "dims"))[0]


def read_factor(value: Any, name: str, *, kets: bool) -> tuple[Array, float]:
    """As `as_factor`, with the input's epsilon. With `kets`, shapes (d,) and (..., d, 1) count."""
    is_factor = isinstance(value, Factor)
    array, eps = as_numbers(value.array if is_factor else value, name)
    if (kets or is_factor) and array.ndim == 1:
        array = array[:, None]
    if not (is_factor or (kets and array.shape[-1:] == (1,) and array.shape[-2] > 1)):
        require_square(array, name)
        return factorise(array, eps, name), eps
    if array.ndim < 2 or array.size == 0:
        raise ValueError(f"the factor {name} must have shape (..., d, rank), not {array.shape}")
    require_finite(array, name)
    return narrow(array.copy()), eps


def pad(factors: Array, columns: int) -> Array:
    """The same factors with zero columns added."""
    missing = columns - factors.shape[-1]
    return np.pad(factors, [(0, 0)] * (factors.ndim - 1) + [(0, missing)]) if missing else factors


def narrow(factors: Array) -> Array:
    """Factors of the same matrices with no more columns than rows."""
    if factors.shape[-1] <= factors.shape[-2]:
        return factors
    return np.ascontiguousarray(adjoint(np.asarray(np.linalg.qr(adjoint(factors), mode="r"))))


def round_off(size: int, eps: float) -> float:
    """The relative defect that is forgiven in input of the given precision."""
    return max(1e-12, 16 * math.sqrt(size) * eps)


def factorise(matrices: Array, eps: float, name: str) -> Array:
    """Check and factor a stack: by Cholesky where that is safe, otherwise by eigenvalues."""
    *batch, size, _ = matrices.shape
    stack = matrices.reshape(-1, size, size)
    # Cholesky without pivoting can inflate a round-off pivot, hence the wide margin.
    factors, trusted = cholesky(stack, round_off(size, eps), least_pivot=math.sqrt(eps))
    if not trusted.all():
        require_finite(matrices, name)
        doubtful = np.flatnonzero(~trusted)
        rank = size if trusted.any() else 1
        for part in np.array_split(doubtful, 1 + len(doubtful) * size**2 // 2**20):
            try:
                factors[part], part_rank = _by_eigenvalues(stack[part], eps)
            except _Defect as defect:
                index, complaint = defect.args
                if batch == [size] and np.allclose(matrices, matrices.conj().swapaxes(0, 1)):
                    complaint += axis_order_hint(name)
                raise ValueError(f"{locate(name, part[index], tuple(batch))} {complaint}") from None
            rank = max(rank, part_rank)
        factors = np.ascontiguousarray(factors[..., :rank])
    return factors.reshape(*batch, size, -1)


class _Defect(Exception):
    """Carries the index of a bad matrix and what is wrong with it."""


def _by_eigenvalues(stack: Array, eps: float) -> tuple[Array, int]:
    """Factors whose columns past the numerical rank are zero, and the largest rank."""
    size = stack.shape[-1]
    forgiven = round_off(size, eps)
    asymmetry = np.abs(stack - adjoint(stack)).max(axis=(1, 2), initial=0)
    largest = np.abs(stack).max(axis=(1, 2), initial=0)
    for index in np.flatnonzero(asymmetry > forgiven * largest):
        raise _Defect(
            index,
            f"is not Hermitian: it differs from its conjugate transpose by {asymmetry[index]:.3g}",
        )
    stack = hermitian_part(stack)

    # At unit diagonal, a small eigenvalue is round-off and not a feature in small units.
    units = np.sqrt(np.maximum(stack.diagonal(axis1=1, axis2=2).real, 0))
    root_largest = np.sqrt(np.where(largest > 0, largest, 1))[:, None]
    units = np.where(units > TINY * root_largest, units, root_largest)
    values, vectors = np.linalg.eigh(stack / units[:, :, None] / units[:, None, :])

    # Where the diagonal is itself round-off, the scaling magnifies noise: go without it.
    noisy = np.flatnonzero(values[:, 0] < -forgiven * values[:, -1])
    if noisy.size:
        values[noisy], vectors[noisy] = np.linalg.eigh(stack[noisy])
        units[noisy] = 1
        for index in np.flatnonzero(values[:, 0] < -forgiven * values[:, -1]):
            raise _Defect(
                index,
                f"is not positive semidefinite: it has the eigenvalue {values[index, 0]:.3g}, "
                f"and its largest is {values[index, -1]:.3g}",
            )

    resolution = max(4 * math.sqrt(size) * EPS, 2 * eps)
    kept = values > np.maximum(resolution * values[:, -1:], -2 * values[:, :1])
    factors = units[:, :, None] * vectors * np.sqrt(values * kept)[:, None, :]
    return factors[..., ::-1], int(kept.sum(axis=1).max(initial=0))

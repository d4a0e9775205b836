"""From positive semidefinite matrices R to factors A with R = A A†, checking them on the way."""

from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from bures import _core
from bures._arrays import Array, adjoint, packed, squared_norm
from bures._core.threads import threaded
from bures._input.checks import as_numbers, axis_order_hint, locate, require_finite, require_square

_NOT_HERMITIAN, _NOT_POSITIVE, _NOT_A_STATE, _TOO_LARGE = 1, 2, 3, 4  # As in the core's `Defect`.


@dataclass(frozen=True, eq=False)
class Factor:
    """The matrix A A†, given by `array` = A of shape (..., d, rank), and never formed."""

    array: ArrayLike


def as_factor(value: Any, name: str, *, state: bool = False) -> Array:
    """Factors (..., d, r) in C order, r ≤ d. Lower ranks are padded with zero columns.

    A state has norm one, and may be a ket (d,) or (..., d, 1). Otherwise a bare vector is no ket,
    as it might be a diagonal; QuTiP's and Qiskit's objects say. Never write to the result.
    """
    is_factor = isinstance(value, Factor)
    array, eps = as_numbers(value.array if is_factor else value, name)
    kets = state or hasattr(value, "dims")
    if (kets or is_factor) and array.ndim == 1:
        array = array[:, None]
    if not (is_factor or (kets and array.shape[-1:] == (1,) and array.shape[-2] > 1)):
        require_square(array, name)
        return _factorise(array, eps, name, state)
    if array.ndim < 2 or array.size == 0:
        raise ValueError(f"the factor {name} must have shape (..., d, rank), not {array.shape}")
    with np.errstate(all="ignore"):
        trace = squared_norm(array)
    if not trace.max() <= 1e307:
        _refuse(array, name, _TOO_LARGE, trace.argmax(), 0, 0)
    factor = packed(narrow(array))
    return _normalised(factor, trace, eps, name) if state else factor


def pad(factors: Array, columns: int) -> Array:
    """The same factors with zero columns added."""
    missing = columns - factors.shape[-1]
    return np.pad(factors, [(0, 0)] * (factors.ndim - 1) + [(0, missing)]) if missing else factors


def narrow(factors: Array) -> Array:
    """Factors of the same matrices with no more columns than rows."""
    if factors.shape[-1] <= factors.shape[-2]:
        return factors
    return np.ascontiguousarray(adjoint(np.asarray(np.linalg.qr(adjoint(factors), mode="r"))))


def forgiven_in_trace(size: int, eps: float) -> float:
    """By how much input of the given precision may miss a trace of one."""
    return max(1e-10, _core.native.round_off(size, eps))


def _factorise(matrices: Array, eps: float, name: str, state: bool) -> Array:
    size, factors = matrices.shape[-1], np.empty(matrices.shape, matrices.dtype)
    tolerance = forgiven_in_trace(size, eps) if state else 0.0
    count = matrices.size // size**2
    rank = threaded(_core.native.factor, count, size**3, packed(matrices), eps, tolerance, factors)
    if isinstance(rank, tuple):
        _refuse(matrices, name, *rank)
    return factors if rank == size else factors[..., :rank].copy()


def _normalised(factor: Array, trace: Array, eps: float, name: str) -> Array:
    defect = np.abs(trace - 1)
    if defect.max() > forgiven_in_trace(factor.shape[-2], eps):
        worst = defect.argmax()
        _refuse(factor, name, _NOT_A_STATE, worst, trace.flat[worst], 1)
    return factor * trace[..., None, None] ** -0.5


def _refuse(array: Array, name: str, kind: int, index: Any, size: float, scale: float) -> NoReturn:
    require_finite(array, name)
    complaint = {
        _NOT_HERMITIAN: f"is not Hermitian: it differs from its conjugate transpose by {size:.3g}",
        _NOT_POSITIVE: f"is not positive semidefinite: it has the eigenvalue {size:.3g}, "
        f"and its largest is {scale:.3g}",
        _NOT_A_STATE: f"is no state: its trace is {size:.12g}, "
        f"which differs from 1 by {abs(size - 1):.3g}",
        _TOO_LARGE: "is too large: its trace is past 1e307",
    }[kind]
    is_cube = kind == _NOT_HERMITIAN and array.shape == array.shape[-1:] * 3
    if is_cube and np.allclose(array, array.conj().swapaxes(0, 1)):
        complaint += axis_order_hint(name)
    raise ValueError(f"{locate(name, index, array.shape[:-2])} {complaint}")

"""Mending matrices that noise has left slightly asymmetric, indefinite, or off trace one."""

from __future__ import annotations

import numbers
from typing import Any, NamedTuple

import numpy as np

from bures._arrays import Array, adjoint, hermitian_part, squared_norm
from bures._input.checks import as_numbers, locate, require_finite, require_square
from bures._input.labelled import with_labels
from bures._input.labels import first_labels
from bures._input.objects import carried_dims

# Shares of the trace: what is mended with a warning, and what on request. More is no noise.
NOISE, LIMIT = 1e-4, 0.1


class RepairWarning(UserWarning):
    """Input had defects of at most 1e-4 of its trace, and the nearest valid input was used."""


class Defects(NamedTuple):
    """For each matrix, as shares of its trace."""

    asymmetry: Array
    negative_eigenvalue: Array
    trace_off_by: Array

    def largest(self) -> Array:
        return np.nan_to_num(np.maximum.reduce(list(self)), nan=np.inf)

    def describe(self) -> str:
        sizes = {name.replace("_", " "): size.max() for name, size in self._asdict().items()}
        return ", ".join(f"{name} {size:.2g}" for name, size in sizes.items() if size > 1e-14)


def repair(matrix: Any, *, state: bool | None = None, limit: float = LIMIT) -> Array:
    """The nearest valid matrix to one that noise has left asymmetric or indefinite::

        min ‖X − matrix‖_F over X ≥ 0

    A state is first scaled to trace one, and X keeps that trace. A ket is scaled to norm one.

    Args:
        matrix: Of shape (..., d, d), or a ket.
        state: Whether the result must have trace one. By default it does for kets, for QuTiP's and
            Qiskit's states, and for a matrix whose trace is one as nearly as its defects show.
        limit: The largest defect to mend, as a share of the trace. `math.inf` allows any.

    Returns:
        An array of the same shape. It remembers a table's labels, as the array from `load` does.

    Raises:
        ValueError: If a defect is past the limit, or a state has no positive trace to scale.

    References:
        Smolin, Gambetta and Smith, arXiv:1106.5458.

    Examples:
        >>> bures.repair(np.diag([0.61, 0.41, -0.02])).round(6).diagonal()
        array([0.6, 0.4, 0. ])
    """
    if not isinstance(limit, numbers.Real) or not float(limit) >= 0:
        raise ValueError(f"limit must be a number of at least 0, not {limit!r}")
    array, labels = as_numbers(matrix, "matrix")[0], first_labels(matrix)
    require_finite(array, "matrix")
    if array.ndim == 1:
        return with_labels(repair(array[:, None], limit=limit)[:, 0], labels)
    if is_ket := array.shape[-1:] == (1,) and array.shape[-2] > 1:
        state = True
    else:
        require_square(array, "matrix")
    if state is None and carried_dims(matrix, "matrix"):
        state = bool((np.abs(np.trace(array, axis1=-2, axis2=-1) - 1) <= LIMIT).all()) or None
    mended, defects = mend_factors(array) if is_ket else mend(array, state)
    if (sizes := defects.largest()).max(initial=0) > limit:
        worst = sizes.argmax()
        own = Defects(*(size.reshape(-1)[worst] for size in defects))
        place = locate("matrix", worst, sizes.shape)
        raise ValueError(
            f"{place} is too far off to be repaired: {own.describe()}. The limit is {limit:g}; "
            "if you trust the input, raise `limit`"
        )
    if state:
        require_positive_trace(array, "matrix", are_matrices=not is_ket)
    return with_labels(mended, labels)


def require_positive_trace(array: Array, name: str, are_matrices: bool) -> None:
    """Of matrices, or of the matrices that factors stand for."""
    traces = np.trace(array, axis1=-2, axis2=-1).real if are_matrices else squared_norm(array)
    if not traces.min(initial=1) > 0:
        place = locate(name, traces.argmin(), traces.shape)
        raise ValueError(f"{place} has the trace {traces.min():g}, so no scaling makes it a state")


def mend_factors(factors: Array) -> tuple[Array, Defects]:
    """Factors of states."""
    trace = squared_norm(factors)
    scale = np.where(trace > 0, trace, 1) ** -0.5
    return factors * scale[..., None, None], Defects(0 * trace, 0 * trace, np.abs(trace - 1))


def mend(matrices: Array, state: bool | None, forgiven: float = 0) -> tuple[Array, Defects]:
    """The mended matrices. Negative eigenvalues within `forgiven` of the largest are left in."""
    with np.errstate(all="ignore"):
        mended = hermitian_part(matrices)
        values, vectors = np.linalg.eigh(mended)
        trace, size = values.sum(axis=-1), np.abs(values).sum(axis=-1).clip(1e-300)
        asymmetry = np.abs(matrices - adjoint(matrices)).max(axis=(-2, -1)) / size
        negative, off = -values[..., 0].clip(max=0) / size, np.abs(trace - 1)
        is_indefinite = values[..., 0] < -forgiven * values[..., -1]
        is_state = np.full(trace.shape, bool(state))
        if state is None:
            is_state = off <= np.maximum(NOISE, np.maximum(asymmetry, negative)).clip(max=LIMIT)
            is_state &= is_indefinite  # Nothing else would move the trace.

        # Scaling comes first, since adding to every eigenvalue would raise the rank.
        scale = np.where(is_state & (trace > 0), 1 / trace, 1)[..., None]
        values, mended = values * scale, mended * scale[..., None]
        kept = (values - np.where(is_state, _water_level(values), 0)[..., None]).clip(0)
        rebuilt = hermitian_part((vectors * kept[..., None, :]) @ adjoint(vectors))
    mended = np.where(is_indefinite[..., None, None], rebuilt, mended)
    return mended, Defects(asymmetry, negative, np.where(bool(state), off, 0))


def _water_level(values: Array) -> Array:
    """What to take from ascending values so that those left positive sum to one."""
    descending = values[..., ::-1]
    return ((descending.cumsum(axis=-1) - 1) / np.arange(1, values.shape[-1] + 1)).max(axis=-1)

"""Channels in any form, as Kraus operators (..., m, d_out, d_in) that preserve the trace."""

import math
import sys
from typing import Any

import numpy as np

from bures._arrays import EPS, Array, adjoint
from bures._input.checks import as_numbers, locate, require_finite, warn
from bures._input.factor import as_factor, forgiven_in_trace
from bures._input.objects import library_of
from bures._input.repair import NOISE, RepairWarning


def is_channel_object(value: Any) -> bool:
    """Whether it is a whole channel of QuTiP or Qiskit, and not one operator."""
    if library_of(value) == "qiskit":
        return any(kind.__name__ == "QuantumChannel" for kind in type(value).__mro__)
    return bool(getattr(value, "issuper", False)) or _is_stinespring(value)


def as_operators(channel: Any, name: str) -> tuple[Array, float]:
    """The operators as they are given, with the precision that they came in."""
    if _is_stinespring(channel):
        channel = _from_stinespring(channel[0])
    elif library_of(channel) == "qutip" and is_channel_object(channel):
        channel = _from_qutip(channel, name)
    elif library_of(channel) == "qiskit" and not hasattr(channel, "dims"):
        channel = _from_qiskit(channel, name)
    kraus, eps = as_numbers(channel, name)
    return kraus[None] if kraus.ndim == 2 else kraus, eps


def preserving(kraus: Array, eps: float, name: str) -> Array:
    require_finite(kraus, name)
    *batch, count, out, into = kraus.shape
    stacked, defects = nearest_isometry(kraus.reshape(*batch, count * out, into), NOISE)
    defect, forgiven = defects.max(initial=0), forgiven_in_trace(out, eps)
    if defect > forgiven:
        place = locate(name, defects.argmax(), defects.shape)
        if defect > NOISE:
            raise ValueError(
                f"{place} does not preserve the trace: Σ K†K differs from the identity by "
                f"{defect:.3g}"
            )
        warn(RepairWarning(f"{place} was repaired (Σ K†K off by {defect:.2g})"))
    return stacked.reshape(kraus.shape)


def nearest_isometry(matrices: Array, limit: float) -> tuple[Array, Array]:
    """The polar factors, unless a defect is past the limit; and the largest entries of V†V − I."""
    with np.errstate(all="ignore"):
        total = adjoint(matrices) @ matrices
        defects = np.abs(total - np.eye(total.shape[-1])).max(axis=(-2, -1))
    defects = np.where(np.isnan(defects), np.inf, defects)
    if 16 * EPS < defects.max(initial=0) <= limit:
        values, vectors = np.linalg.eigh(total)
        matrices = matrices @ (vectors * values[..., None, :] ** -0.5) @ adjoint(vectors)
    return matrices, defects


def _from_choi(choi: Array, into: int, name: str) -> Array:
    """For a Choi matrix on input ⊗ output."""
    columns = as_factor(choi, f"the Choi matrix of {name}")
    return columns.T.reshape(-1, into, len(choi) // into).mT


def _from_qiskit(channel: Any, name: str) -> Any:
    from qiskit.quantum_info import Choi

    if isinstance(getattr(channel, "data", None), list):  # Its Kraus form.
        return channel.data
    choi = Choi(channel)
    return _from_choi(choi.data, choi.dim[0], name)


def _from_qutip(channel: Any, name: str) -> Array:
    qutip = sys.modules["qutip"]
    if channel.superrep == "pauli":
        channel = qutip.superpauli_to_super(channel)
    if channel.superrep == "super":
        sides = list(map(math.isqrt, channel.shape))
        choi = channel.full().reshape(np.repeat(sides, 2)).transpose(3, 1, 2, 0)
    else:
        channel = qutip.to_choi(channel)
        sides, choi = [math.prod(side) for side in channel.dims[0]], channel.full()
    choi = choi.reshape(math.prod(sides), -1)
    # QuTiP's functions disagree on which side is the input, but the trace is its size.
    return _from_choi(choi, min(sides, key=lambda size: abs(choi.trace() - size)), name)


def _is_stinespring(value: Any) -> bool:
    """Whether it is QuTiP's pair of equal isometries, which cannot be Kraus operators."""
    if not (isinstance(value, tuple | list) and len(value) == 2):
        return False
    if not all(library_of(part) == "qutip" and getattr(part, "isoper", False) for part in value):
        return False
    first, second = (part.full() for part in value)
    is_isometry = np.allclose(adjoint(first) @ first, np.eye(first.shape[1]), atol=NOISE)
    return is_isometry and first.shape == second.shape and np.allclose(first, second, atol=NOISE)


def _from_stinespring(isometry: Any) -> Array:
    rows, columns = isometry.dims
    count = rows[-1] if len(rows) > len(columns) else 1  # The environment comes last.
    return isometry.full().reshape(-1, count, isometry.shape[1]).swapaxes(0, 1)

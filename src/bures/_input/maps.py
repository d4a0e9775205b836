"""The one reader of channels. It takes any linear map as it is, physical or not."""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from bures._arrays import EPS, Array, adjoint, squared_norm
from bures._input.channel_forms import Channel, as_columns, sizes_of, to_choi
from bures._input.checks import as_numbers, as_sizes, require_finite, warn
from bures._input.objects import choi_sides, is_container, library_of
from bures._input.repair import NOISE

DECLARE = 'for another form, pass bures.quantum.Channel(array, "choi") or the like'


class Map(NamedTuple):
    array: Array  # Kraus operators (..., m, d_out, d_in), or else a Choi matrix on in ⊗ out.
    form: str  # In which it was given. A plain array has none.
    into: int
    out: int
    eps: float = EPS  # The precision that it came in.

    @property
    def is_kraus(self) -> bool:
        return self.form in ("", "kraus")

    @property
    def batch(self) -> tuple[int, ...]:
        return self.array.shape[: -3 if self.is_kraus else -2]

    def choi(self) -> Array:
        if not self.is_kraus:
            return self.array
        columns = as_columns(self.array)
        return columns @ adjoint(columns)

    def describe(self) -> str:
        if not self.is_kraus:
            return f"a {self.form} matrix from size {self.into} to size {self.out}"
        count = self.array.shape[-3]
        return f"{count} Kraus operator{'s' * (count > 1)} of shape ({self.out}, {self.into})"


def read_map(value: Any, name: str) -> Map:
    """A list of whole channels is a batch."""
    if type(value) is np.ndarray and value.dtype != object:
        return _from_array(value, "", None, name)
    if isinstance(value, Channel):
        dims = None if value.dims is None else as_sizes(value.dims, "dims")
        if dims is not None and len(dims) != 2:
            raise ValueError(f"dims must be the sizes of the input and the output, not {dims}")
        return _from_array(value.array, value.form, dims, name)
    if _is_stinespring(value):
        return _from_array(_from_stinespring(value[0]), "kraus", None, name)
    if several := channels_of(value):
        return stacked([read_map(each, f"{name}[{n}]") for n, each in enumerate(several)], name)
    if library_of(value) == "qutip" and is_channel_object(value):
        return _from_qutip(value, name)
    if library_of(value) == "qiskit" and not hasattr(value, "dims"):
        return _from_qiskit(value, name)
    is_listed = is_container(value) and _axes(value) > 2
    return _from_array(value, "kraus" if is_listed else "", None, name)


def read_pair(a: Any, b: Any) -> tuple[Map, Map]:
    """Two channels that are to be compared. `b` is the identity by default."""
    first = read_map(a, "a")
    if b is None and first.into != first.out:
        raise ValueError(f"a was read as {first.describe()}, so b cannot be the identity")
    second = Map(np.eye(first.into)[None], "kraus", *first[2:4]) if b is None else read_map(b, "b")
    if first[2:4] != second[2:4]:
        advice = "" if first.form and second.form else f"; {DECLARE}"
        raise ValueError(f"a was read as {first.describe()}, but b as {second.describe()}{advice}")
    return first, second


def weigh(given: Map, name: str, *, is_channel: bool) -> Array:
    """The Choi matrix's trace, or a bound on it. It warns if the map seems to be misread."""
    array, into = given.array, given.into
    if given.is_kraus:
        size = squared_norm(array.reshape(*given.batch, array.shape[-3] * given.out, into))
    else:
        size = np.abs(array.diagonal(axis1=-2, axis2=-1)).sum(axis=-1)
    largest = float(size.max(initial=0) if size.ndim else size) / into
    if may_be_a_matrix(given):
        warn(UserWarning(f"{name} was read as {given.describe()}, which is not unitary; {DECLARE}"))
        return size
    is_state = given.form == "choi" and into > 1 and abs(largest * into - 1) < 0.05
    if is_channel and (largest > 1.5 or is_state):
        verdict = f"multiplies the trace by {largest:.3g}"
        verdict += f"; if it is a Choi state of trace 1, multiply it by {into}" * is_state
        warn(UserWarning(f"{name} was read as {given.describe()}, and so {verdict}"))
    return size


def may_be_a_matrix(given: Map) -> bool:
    """Whether a plain array is more likely a Choi matrix, or the like, than one Kraus operator."""
    if given.form or not given.into == given.out == math.isqrt(given.into) ** 2 > 1:
        return False
    with np.errstate(all="ignore"):
        return bool(np.abs(adjoint(given.array) @ given.array - np.eye(given.into)).max() > NOISE)


def stacked(maps: list[Map], name: str) -> Map:
    first, eps = maps[0], max(each.eps for each in maps)
    for n, each in enumerate(maps):
        if (each.batch, *each[2:4]) != (first.batch, *first[2:4]):
            raise ValueError(
                f"{name}[{n}] was read as {each.describe()}, but {name}[0] as {first.describe()}"
            )
    if not all(each.is_kraus for each in maps):
        return Map(np.array([each.choi() for each in maps]), "choi", first.into, first.out, eps)
    return Map(padded([each.array for each in maps]), "kraus", first.into, first.out, eps)


def padded(channels: list[Array]) -> Array:
    """One array of these Kraus operators, with zeros added to the shorter lists."""
    count = max(kraus.shape[-3] for kraus in channels)
    widths = [
        [(0, 0)] * (k.ndim - 3) + [(0, count - k.shape[-3]), (0, 0), (0, 0)] for k in channels
    ]
    return np.array(list(map(np.pad, channels, widths)))


def channels_of(value: Any) -> list[Any] | None:
    """The items of a list of whole channels; None for one channel."""
    if not is_container(value) or is_channel_object(value):
        return None
    return list(value) if any(_axes(item) > 2 for item in value) else None


def is_channel_object(value: Any) -> bool:
    """Whether it is a whole channel, and not one operator."""
    if library_of(value) == "qiskit":
        return any(kind.__name__ == "QuantumChannel" for kind in type(value).__mro__)
    is_super = bool(getattr(value, "issuper", False))
    return isinstance(value, Channel) or is_super or _is_stinespring(value)


def _axes(value: Any) -> int:
    if is_channel_object(value) or hasattr(value, "average"):  # The latter is a symmetry.
        return 3
    if is_container(value):
        return 1 + _axes(value[0]) if len(value) else 1
    return getattr(value, "ndim", 0 if np.isscalar(value) else 2)


def _from_array(value: Any, form: str, dims: Any, name: str) -> Map:
    array, eps = as_numbers(value, name)
    require_finite(array, name)
    if form not in ("", "kraus"):
        into, out = sizes_of(array.shape, form, dims, name)
        return Map(to_choi(array, form, into, out), form, into, out, eps)
    kraus = array[None] if array.ndim == 2 else array
    if kraus.ndim < 3 or 0 in kraus.shape[-3:]:
        raise ValueError(
            f"{name} must be Kraus operators (m, d_out, d_in), not shape {kraus.shape}"
        )
    if dims not in (None, kraus.shape[:-3:-1]):
        raise ValueError(f"{name} has shape {array.shape}, which does not suit dims {dims}")
    return Map(kraus, form if array.ndim == 2 else "kraus", kraus.shape[-1], kraus.shape[-2], eps)


def _from_qiskit(channel: Any, name: str) -> Map:
    from qiskit.exceptions import QiskitError
    from qiskit.quantum_info import Choi, Kraus, Operator, Stinespring

    try:
        if isinstance(channel, Stinespring):
            channel = Kraus(channel)
        # A gate or a circuit is unitary, unless it resets or has noise.
        kraus = channel.data if is_channel_object(channel) else [Operator(channel).data]
    except QiskitError:
        kraus = None
    if isinstance(kraus, list):
        return _from_array(kraus, "kraus", None, name)
    choi = Choi(channel)
    return _from_array(choi.data, "choi", choi.dim, name)


def _from_qutip(channel: Any, name: str) -> Map:
    qutip = sys.modules["qutip"]
    if channel.superrep == "pauli":
        channel = qutip.superpauli_to_super(channel)
    if channel.superrep == "super":
        out, into = map(math.isqrt, channel.shape)
        choi = to_choi(channel.full(), "superoperator", into, out)
    else:
        channel = qutip.to_choi(channel)
        (into, out), choi = map(math.prod, channel.dims[0]), channel.full()
    return _from_array(choi, "choi", choi_sides(choi, into, out), name)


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

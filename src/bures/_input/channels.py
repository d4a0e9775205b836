"""From a map to the Kraus operators (..., m, d_out, d_in) of a valid channel."""

from typing import Any

import numpy as np

from bures._arrays import EPS, Array, adjoint, hermitian_part, squared_norm
from bures._input.channel_forms import as_columns, from_columns
from bures._input.checks import locate, warn
from bures._input.factor import DefectError, as_factor, trace_tolerance
from bures._input.maps import DECLARE, Map, read_map, weigh
from bures._input.repair import NOISE, RepairWarning
from bures._tuning import LARGE_CHOI_SIZE


class ChannelError(ValueError):
    """A map that is further from a channel than is mended. The command has advice of its own."""

    def __init__(self, verdict: str, defect: float, is_declared: bool) -> None:
        super().__init__(verdict, defect, is_declared)
        self.verdict, self.defect, self.is_declared = verdict, defect, is_declared

    def __str__(self) -> str:
        advice = "If noise caused it, use bures.quantum.repair_channel"
        return f"{self.verdict}. {advice}" + ("" if self.is_declared else f"; {DECLARE}")


def as_kraus(channel: Any, name: str) -> Array:
    given = read_map(channel, name)
    return preserving(operators_of(given, name), given, name)


def operators_of(given: Map, name: str) -> Array:
    """Kraus operators, which need not preserve the trace."""
    if given.is_kraus:
        return given.array
    # In its own precision, a matrix is forgiven its own round-off.
    choi = given.array.astype(np.complex64) if given.eps > EPS else given.array
    choi = choi if np.iscomplexobj(given.array) else choi.real
    name = f"the Choi matrix of {name}"
    is_large = choi.ndim == 2 and len(choi) > LARGE_CHOI_SIZE
    if is_large and (columns := _above_noise(given, name)) is not None:
        return from_columns(columns, given.into)
    try:
        return from_columns(as_factor(choi, name), given.into)
    except DefectError as error:
        verdict = f"{error.verdict}: {error.detail}"
        raise ChannelError(verdict, float(error.defects.largest().max()), True) from None


def preserving(kraus: Array, given: Map, name: str) -> Array:
    """The operators of `given`, with small defects in the trace mended."""
    *batch, count, out, into = kraus.shape
    stacked, defects = nearest_isometry(kraus.reshape(*batch, count * out, into), NOISE)
    defect, forgiven = defects.max(initial=0), trace_tolerance(out, given.eps)
    if defect > forgiven:
        place = locate(name, defects.argmax(), defects.shape)
        if defect > NOISE:
            verdict = (
                f"{place} was read as {given.describe()}, and does not preserve the trace: "
                f"Σ K†K differs from the identity by {defect:.3g}"
            )
            raise ChannelError(verdict, defect, bool(given.form))
        warn(RepairWarning(f"{place} was repaired (Σ K†K off by {defect:.2g})"))
    return stacked.reshape(kraus.shape)


def nearest_isometry(matrices: Array, limit: float) -> tuple[Array, Array]:
    """The polar factors, unless a defect is past the limit; and the largest entries of V†V − I.

    Columns that depend on each other have no polar factor. Their defect is infinite.
    """
    with np.errstate(all="ignore"):
        total = adjoint(matrices) @ matrices
        defects = np.abs(total - np.eye(total.shape[-1])).max(axis=(-2, -1))
    defects = np.where(np.isnan(defects), np.inf, defects)
    if not 16 * EPS < defects.max(initial=0) <= min(limit, 1e300):
        return matrices, defects
    if defects.max() <= NOISE:
        values, vectors = np.linalg.eigh(total)
        return matrices @ (vectors * values[..., None, :] ** -0.5) @ adjoint(vectors), defects
    left, singular, right = np.linalg.svd(matrices, full_matrices=False)
    is_full = singular[..., -1] > 1e-8 * singular[..., 0]
    return left @ right, np.where(is_full & (len(total.T) <= matrices.shape[-2]), defects, np.inf)


def repair_channel(channel: Any) -> Array:
    """A valid channel near a measured one. A `RepairWarning` says how far it has moved.

    The Choi matrix J loses its anti-Hermitian part and its negative eigenvalues. The nearest
    channel in the Bures distance is then::

        (T^−½ ⊗ I) J (T^−½ ⊗ I), where T = Tr_out J

    Args:
        channel: Kraus operators, a `Channel`, or a channel of QuTiP or Qiskit.

    Returns:
        Kraus operators (..., m, d_out, d_in).

    Raises:
        ValueError: If the map sends some state to zero.

    References:
        Surawy-Stepney, Kahn, Kueng and Guta, arXiv:2107.01060, who project in the Frobenius norm.

    Examples:
        >>> import warnings
        >>> measured = bures.quantum.Channel(np.diag([1, 1.02, 0.98, 0.97]), "transfer")
        >>> with warnings.catch_warnings(action="ignore"):
        ...     kraus = bures.quantum.repair_channel(measured)
        >>> np.allclose((kraus.conj().mT @ kraus).sum(axis=0), np.eye(2))
        True
    """
    given = read_map(channel, "channel")
    weigh(given, "channel", is_channel=True)
    return repaired(given, "channel")


def repaired(given: Map, name: str, limit: float = np.inf) -> Array:
    """It refuses to move a channel by more than the limit."""
    kraus = given.array
    if not given.is_kraus:
        values, vectors = np.linalg.eigh(hermitian_part(given.array))
        is_kept = values > EPS * given.into * values[..., -1:]
        rank = is_kept.sum(axis=-1).max(initial=1)
        columns = (vectors * np.sqrt(values * is_kept)[..., None, :])[..., : -rank - 1 : -1]
        kraus = from_columns(columns, given.into)
    stack = kraus.reshape(*given.batch, kraus.shape[-3] * given.out, given.into)
    isometry, defects = nearest_isometry(stack, np.inf)
    if np.isinf(defects).any():
        place = locate(name, defects.argmax(), defects.shape)
        raise ValueError(f"{place} was read as {given.describe()}, and sends some state to zero")

    kraus = isometry.reshape(kraus.shape)
    if given.is_kraus:
        moved, measure = np.sqrt(squared_norm(isometry - stack) / given.into), "Bures"
    else:
        change = as_columns(kraus) @ adjoint(as_columns(kraus)) - given.array
        moved, measure = np.linalg.svdvals(change).sum(axis=-1) / (2 * given.into), "trace"
    if moved.max(initial=0) > trace_tolerance(given.out, given.eps):
        place, most = locate(name, moved.argmax(), moved.shape), moved.max()
        moving = f"its Choi state moved by {most:.2g} in the {measure} distance"
        if most > limit:
            reading = f"{place} was read as {given.describe()}"
            raise ValueError(f"{reading}, and is too far off to be repaired: {moving}")
        warn(RepairWarning(f"{place} was repaired: {moving}"))
    return kraus


def _above_noise(given: Map, name: str) -> Array | None:
    """A thin factor, by a pivoted Cholesky that stops at the noise; None if that leaves too much.

    An integrator's errors have both signs, so the most negative pivot shows their size.
    """
    choi, rest = given.array, given.array.diagonal().real.copy()
    trace, count = np.abs(rest).sum(), 0
    rows = np.empty((len(choi) // 2, len(choi)), choi.dtype)
    while rest.max() > max(-4 * rest.min(), given.eps * trace):
        if count == len(rows):
            return None
        pivot = rest.argmax()
        row = choi[pivot] - rows[:count, pivot].conj() @ rows[:count]
        rows[count] = row / np.sqrt(rest[pivot])
        rest -= np.abs(rows[count]) ** 2
        rest[pivot], count = 0, count + 1
    columns = adjoint(rows[:count])
    left = np.linalg.norm(choi - columns @ rows[:count]) / (trace or 1)
    if not count or left > NOISE / given.into:
        return None
    if left > trace_tolerance(len(choi), given.eps):
        warn(RepairWarning(f"{name} was repaired (noise of {left:.2g} was dropped)"))
    return columns

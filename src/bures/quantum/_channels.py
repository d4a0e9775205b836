"""Precompensation for a channel, and some channels as Kraus operators (k, d_out, d_in)."""

import math
import numbers
from typing import Any

import numpy as np

from bures._arrays import EPS, Array, adjoint, squared_norm
from bures._input.checks import as_numbers, as_size, require_finite, warn
from bures._input.factor import as_factor, forgiven_in_trace, narrow
from bures._input.objects import as_superoperator
from bures._input.repair import NOISE, RepairWarning
from bures._projection import best_state, maximise_fidelity
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.progress import Maximum
from bures._symmetry.base import Symmetry, as_symmetry
from bures._symmetry.standard import Depolarizing
from bures.quantum._fidelities import nearest_state
from bures.quantum._states import Marginal, as_state


def precompensate(
    target: Any,
    channel: Any,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """max F(target, Λ(σ)) over input states σ. The matrix is σ.

    Args:
        target: The state that should come out.
        channel: Λ, as Kraus operators (k, d_out, d_in), as a channel of QuTiP or Qiskit in any
            representation, or as a `Symmetry` for its group average.
    """
    controls = Controls(tol, max_iter, callback)
    factor = as_state(target, "target")
    *batch, size, rank = factor.shape
    if isinstance(channel, Symmetry):
        return nearest_state(factor, as_symmetry(channel, size, "target", target), controls)

    # F(A A†, Λ(σ)) = F(Ã Ã†, I ⊗ σ), where Ã stacks the K† A: a projection after all.
    kraus = as_kraus(channel, size)
    pulled = narrow((adjoint(kraus) @ factor[..., None, :, :]).reshape(*batch, -1, rank))
    symmetry = Depolarizing((len(kraus), kraus.shape[-1]), 0)
    scale = len(kraus) * squared_norm(pulled)

    def report(best: Maximum) -> Solution:
        state = Marginal(best_state(best, symmetry, pulled))
        return best.solution(lambda fidelity: np.minimum(scale * fidelity, 1), state)

    return maximise_fidelity(pulled, symmetry, controls, report)


def depolarizing_channel(d: int, p: float) -> Array:
    """Kraus operators of ρ ↦ (1 − p) ρ + p I / d."""
    d, p = as_size(d, "d"), _as_probability(p, "p")
    return _mixed_with_identity(np.eye(d * d).reshape(-1, d, d) / math.sqrt(d), p)


def dephasing_channel(d: int, p: float) -> Array:
    """Kraus operators of ρ ↦ (1 − p) ρ + p diag(ρ)."""
    d, p = as_size(d, "d"), _as_probability(p, "p")
    return _mixed_with_identity(np.eye(d)[:, :, None] * np.eye(d), p)


def amplitude_damping_channel(gamma: float) -> Array:
    """Kraus operators of a qubit that decays from 1 to 0 with the probability `gamma`."""
    gamma = _as_probability(gamma, "gamma")
    return np.array([[[1, 0], [0, math.sqrt(1 - gamma)]], [[0, math.sqrt(gamma)], [0, 0]]])


def _mixed_with_identity(kraus: Array, p: float) -> Array:
    return np.concatenate([math.sqrt(1 - p) * np.eye(kraus.shape[-1])[None], math.sqrt(p) * kraus])


def _as_probability(value: Any, name: str) -> float:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be a number from 0 to 1, not {value!r}")
    return float(value)


def as_kraus(channel: Any, size: int) -> Array:
    listed = getattr(channel, "data", None)  # Qiskit's Kraus keeps a list there.
    if not isinstance(listed, list) and (action := as_superoperator(channel)) is not None:
        out, into = map(math.isqrt, action.shape)
        choi = action.reshape(out, out, into, into).transpose(1, 3, 0, 2).reshape(out * into, -1)
        listed = list(as_factor(choi, "the channel's Choi matrix").T.reshape(-1, out, into))
    kraus, eps = as_numbers(listed if isinstance(listed, list) else channel, "channel")
    if kraus.ndim not in (2, 3) or kraus.size == 0 or kraus.shape[-2] != size:
        raise ValueError(
            f"channel must be Kraus operators of shape (k, {size}, d_in), to suit the target, or a "
            f"Symmetry; its shape is {kraus.shape}"
        )
    require_finite(kraus, "channel")
    stacked = kraus.reshape(-1, kraus.shape[-1])
    total = adjoint(stacked) @ stacked
    defect = np.abs(total - np.eye(kraus.shape[-1])).max()
    if defect > NOISE:
        raise ValueError(
            f"channel does not preserve the trace: Σ K†K differs from the identity by {defect:.3g}"
        )
    if defect > forgiven_in_trace(size, eps):
        warn(RepairWarning(f"channel was repaired (Σ K†K off by {defect:.2g})"))
    if defect > 16 * EPS:
        values, vectors = np.linalg.eigh(total)
        kraus = kraus @ (vectors * values**-0.5) @ adjoint(vectors)
    return kraus.reshape(-1, *kraus.shape[-2:])

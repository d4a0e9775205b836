"""Precompensation for a channel, and some channels as Kraus operators (k, d_out, d_in)."""

from __future__ import annotations

import contextlib
import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, adjoint, inverse_root, plain, squared_norm
from bures._input.channels import operators_of, preserving
from bures._input.checks import as_numbers, as_size, common_batch
from bures._input.factor import Matrices, narrow
from bures._input.maps import DECLARE, read_map
from bures._memory import require_memory
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.goal import Goal
from bures._solver.invariant import best_state, maximise_fidelity
from bures._solver.nearest import nearest
from bures._solver.progress import Maximum
from bures._symmetry.base import Marginal, Symmetry, as_symmetry
from bures._symmetry.standard import Depolarizing
from bures.quantum._preimage import preimage_start


def precompensate(
    target: Any,
    channel: Any,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """The input that a channel Λ brings nearest to a target::

        max F(target, Λ(σ)) over states σ

    Args:
        target: A density matrix (..., d, d), a ket, a `Factor`, or a QuTiP or Qiskit state.
        channel: Kraus operators (..., m, d_out, d_in), a `Channel`, a channel of QuTiP or Qiskit
            in any representation, or a `Symmetry` for its group average.
        tol, max_iter, callback: The options of every solver; see `Solution`.

    Returns:
        A `Solution`. Its `value` is the squared fidelity, and its `matrix` (..., d_in, d_in) is σ.

    References:
        Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615, for group averages.

    Examples:
        >>> decay = bures.quantum.amplitude_damping_channel(0.3)
        >>> round(bures.quantum.precompensate([0, 1], decay).value, 6)
        0.7
    """
    controls = Controls(tol, max_iter, callback)
    state = Matrices(target, "target", is_state=True)
    if isinstance(channel, Symmetry):
        return nearest(state, Goal(as_symmetry(channel, state.size, "target", target)), controls)
    factor = state.factor()
    size, rank = factor.shape[-2:]

    # F(A A†, Λ(σ)) = F(Ã Ã†, I ⊗ σ), where Ã stacks the K† A: a projection after all.
    given = read_map(channel, "channel")
    if given.out != size:
        advice = "" if given.form else f"; {DECLARE}"
        raise ValueError(
            f"channel was read as {given.describe()}, but the target has size {size}{advice}"
        )
    kraus = preserving(operators_of(given, "channel"), given, "channel")
    batch = common_batch(target=factor.shape[:-2], channel=kraus.shape[:-3])
    count, _, into = kraus.shape[-3:]
    pulled = narrow((adjoint(kraus) @ factor[..., None, :, :]).reshape(*batch, count * into, rank))
    symmetry = Depolarizing((count, into), 0)
    scale = count * squared_norm(pulled)
    ceiling = plain(np.asarray(np.minimum(1, inverse_root(scale) ** 2)))  # No fidelity exceeds one.

    def report(best: Maximum) -> Solution:
        optimiser = Marginal(best_state(best, symmetry, pulled))
        return best.solution(lambda fidelity: np.minimum(scale * fidelity, 1), optimiser)

    solve = partial(maximise_fidelity, pulled, symmetry, report=report, ceiling=ceiling)
    return solve(controls, starts=preimage_start(factor, kraus, solve))


def depolarizing_channel(d: int, p: ArrayLike) -> Array:
    """The channel that replaces a state by the maximally mixed one::

        ρ ↦ (1 − p) ρ + p I / d

    Args:
        d: The dimension.
        p: The probability, or an array of them for a batch.

    Returns:
        Kraus operators (..., d² + 1, d, d).

    References:
        Nielsen and Chuang, Quantum Computation and Quantum Information, section 8.3.

    Examples:
        >>> kraus = bures.quantum.depolarizing_channel(2, 0.2)
        >>> (kraus @ np.diag([1, 0]) @ kraus.mT).sum(axis=0).diagonal()
        array([0.9, 0.1])
    """
    d = as_size(d, "d")
    return _mixed_with_identity(np.eye(d * d).reshape(-1, d, d) / math.sqrt(d), p)


def dephasing_channel(d: int, p: ArrayLike) -> Array:
    """The channel that measures a state in the basis::

        ρ ↦ (1 − p) ρ + p diag(ρ)

    Args:
        d: The dimension.
        p: The probability, or an array of them for a batch.

    Returns:
        Kraus operators (..., d + 1, d, d).

    References:
        Nielsen and Chuang, Quantum Computation and Quantum Information, section 8.3.

    Examples:
        >>> kraus = bures.quantum.dephasing_channel(2, 0.2)
        >>> (kraus @ np.full((2, 2), 0.5) @ kraus.mT).sum(axis=0)[0]
        array([0.5, 0.4])
    """
    d = as_size(d, "d")
    return _mixed_with_identity(np.eye(d)[:, :, None] * np.eye(d), p)


def amplitude_damping_channel(gamma: ArrayLike) -> Array:
    """The channel of a qubit that decays from 1 to 0::

        K_0 = |0⟩⟨0| + √(1 − γ) |1⟩⟨1|,  K_1 = √γ |0⟩⟨1|

    Args:
        gamma: The probability of decay, or an array of them for a batch.

    Returns:
        Kraus operators (..., 2, 2, 2).

    References:
        Nielsen and Chuang, Quantum Computation and Quantum Information, section 8.3.

    Examples:
        >>> bures.quantum.amplitude_damping_channel(0.36)[1].tolist()
        [[0.0, 0.6], [0.0, 0.0]]
    """
    return loss_channel(2, gamma)


def loss_channel(levels: int, gamma: ArrayLike) -> Array:
    """The channel of a bosonic mode that loses photons::

        K_l |n⟩ = √(C(n, l) γ^l (1 − γ)^(n − l)) |n − l⟩

    Args:
        levels: The cut-off for n. Loss never adds a photon, so the channel is exact below it.
        gamma: The probability of losing each photon, or an array of them for a batch.

    Returns:
        Kraus operators (..., levels, levels, levels).

    References:
        Albert and others, arXiv:1708.05010.

    Examples:
        >>> kraus = bures.quantum.loss_channel(3, 0.1)
        >>> (kraus @ np.diag([0, 0, 1]) @ kraus.mT).sum(axis=0).diagonal()
        array([0.01, 0.18, 0.81])
    """
    levels, gamma = as_size(levels, "levels"), _as_probability(gamma, "gamma")[..., None]
    require_memory(8 * gamma.size * levels**3, f"the Kraus operators of {levels:,} levels")
    kraus = np.zeros((*gamma.shape[:-1], levels, levels, levels))
    chances = np.zeros(
        (*gamma.shape[:-1], levels + 1)
    )  # Of losing l photons of n, by Pascal's rule.
    chances[..., 0] = 1
    for photons in range(levels):
        lost = np.arange(photons + 1)
        kraus[..., lost, photons - lost, photons] = np.sqrt(chances[..., lost])
        chances = (1 - gamma) * chances + gamma * np.roll(chances, 1, axis=-1)
    return kraus


def _mixed_with_identity(kraus: Array, p: ArrayLike) -> Array:
    share = _as_probability(p, "p")[..., None, None, None]
    kept = np.sqrt(1 - share) * np.eye(kraus.shape[-1])
    return np.concatenate([kept, np.sqrt(share) * kraus], axis=-3)


def _as_probability(value: Any, name: str) -> Array:
    with contextlib.suppress(ValueError):
        shares = as_numbers(value, name)[0]
        if shares.dtype.kind == "f" and ((shares >= 0) & (shares <= 1)).all():
            return shares
    raise ValueError(f"{name} must be a number from 0 to 1, not {value!r}")

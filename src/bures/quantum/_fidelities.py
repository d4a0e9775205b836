"""Quantities that are a largest fidelity with an invariant state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bures._arrays import Array, squared_norm
from bures._input.checks import locate
from bures._input.factor import narrow
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.invariant import best_state, maximise_fidelity
from bures._solver.progress import Maximum
from bures._symmetry.base import Invariant, Symmetry, as_symmetry
from bures._symmetry.standard import dephasing
from bures.quantum._separable import has_closed_form, nearest_separable
from bures.quantum._states import as_bipartite, as_state


def fidelity_of_asymmetry(
    rho: Any,
    symmetry: Symmetry,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """max F(ρ, σ) over the states σ that the symmetry leaves invariant. The matrix is σ."""
    factor = as_state(rho, "rho")
    symmetry = as_symmetry(symmetry, factor.shape[-2], "rho", rho)
    return nearest_state(factor, symmetry, Controls(tol, max_iter, callback))


def fidelity_of_coherence(
    rho: Any,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """max F(ρ, σ) over diagonal states σ. The matrix is σ, and the blocks are its diagonal."""
    factor = as_state(rho, "rho")
    return nearest_state(factor, dephasing(factor.shape[-2]), Controls(tol, max_iter, callback))


def guessing_probability(
    rho: Any,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """The best chance that the holder of ρ's purification has to guess its basis outcome.

    It equals the fidelity of coherence, and the matrix is that quantity's diagonal state.
    """
    return fidelity_of_coherence(rho, tol=tol, max_iter=max_iter, callback=callback)


def geometric_entanglement(
    rho: Any,
    dims: Sequence[int] | None = None,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """1 − max F(ρ, σ) over separable σ. The matrix is σ.

    The state must be pure, of two qubits, or maximally correlated: ``ρ = Σ ρ_jk |jj⟩⟨kk|``.

    Raises:
        ValueError: For any other state, since the problem is then NP-hard in general.
    """
    controls = Controls(tol, max_iter, callback)
    factor, (first, second) = as_bipartite(rho, dims, "rho")
    rows = np.arange(min(first, second)) * (second + 1)
    outside = squared_norm(np.delete(factor, rows, axis=-2))
    if outside.max(initial=0) > 0 and has_closed_form(factor, (first, second)):
        return nearest_separable(factor, (first, second), controls)
    if outside.max(initial=0) > 1e-14:
        raise ValueError(
            f"{locate('rho', outside.argmax(), outside.shape)} is not maximally correlated: it has "
            f"the weight {outside.max():.3g} outside the span of the kets |jj⟩ of the "
            "computational basis. Nor are all states pure, or of two qubits"
        )
    coefficients, symmetry = narrow(factor[..., rows, :]), dephasing(len(rows))

    def report(best: Maximum) -> Solution:
        state = _Correlated(best_state(best, symmetry, coefficients), rows, first * second)
        best.upper = np.minimum((np.sqrt(best.upper) + np.sqrt(outside)) ** 2, 1)
        return best.solution(lambda fidelity: 1 - fidelity, state)

    return maximise_fidelity(coefficients, symmetry, controls, report)


def nearest_state(factor: Array, symmetry: Symmetry, controls: Controls) -> Solution:
    def report(best: Maximum) -> Solution:
        return best.solution(lambda fidelity: fidelity, best_state(best, symmetry, factor))

    return maximise_fidelity(factor, symmetry, controls, report)


@dataclass(frozen=True)
class _Correlated:
    """The state Σ p_j |jj⟩⟨jj|, given diag(p)."""

    diagonal: Invariant
    rows: Array
    size: int

    def matrix(self) -> Array:
        small = self.diagonal.matrix()
        full = np.zeros((*small.shape[:-2], self.size, self.size), small.dtype)
        full[..., self.rows[:, None], self.rows] = small
        return full

    def blocks(self) -> tuple[Array, ...]:
        return self.diagonal.blocks()

"""Quantities that are a least sandwiched Rényi divergence D_α, in bits."""

import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from bures._input.factor import Factor
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.power_means import renyi_entropy
from bures._solver.renyi import least_divergence
from bures._symmetry.base import Symmetry, as_symmetry
from bures._symmetry.standard import depolarizing_first
from bures.quantum._marginals import tilt
from bures.quantum._min_entropy import min_entropy
from bures.quantum._states import Marginal, Systems, as_bipartite, as_state

_BIT = math.log(2)


def max_conditional_entropy(
    rho: Any,
    dims: Sequence[int] | None = None,
    *,
    of: Systems = None,
    given: Systems = None,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """H_max(A|B) = log₂ max F(ρ_AB, I_A ⊗ σ_B). The matrix is σ_B."""
    return renyi_conditional_entropy(
        rho, dims, 0.5, of=of, given=given, tol=tol, max_iter=max_iter, callback=callback
    )


def min_conditional_entropy(
    rho: Any,
    dims: Sequence[int] | None = None,
    *,
    of: Systems = None,
    given: Systems = None,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """H_min(A|B) = −log₂ min {λ : ρ_AB ≤ λ I_A ⊗ σ_B}. The matrix is σ_B."""
    return renyi_conditional_entropy(
        rho, dims, math.inf, of=of, given=given, tol=tol, max_iter=max_iter, callback=callback
    )


def renyi_conditional_entropy(
    rho: Any,
    dims: Sequence[int] | None = None,
    alpha: float | None = None,
    *,
    of: Systems = None,
    given: Systems = None,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """H_α(A|B) = −min D_α(ρ_AB ‖ I_A ⊗ σ_B), for ½ ≤ α ≤ ∞. The matrix is σ_B.

    The orders ½, 1 and ∞ give the max-, von Neumann and min-entropy. The order must be given.
    """
    controls, alpha = Controls(tol, max_iter, callback), _as_order(alpha, finite=False)
    factor, sizes = as_bipartite(rho, dims, "rho", of, given)
    if alpha == math.inf:
        return min_entropy(factor, sizes, controls)
    return least_divergence(
        factor,
        depolarizing_first(sizes),
        alpha,
        controls,
        lambda divergence: (math.log(sizes[0]) - divergence) / _BIT,
        Marginal,
    )


def renyi_mutual_information(
    rho: Any,
    dims: Sequence[int] | None = None,
    alpha: float = 0.5,
    *,
    of: Systems = None,
    given: Systems = None,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """I_α(A:B) = min D_α(ρ_AB ‖ ρ_A ⊗ σ_B), for finite α ≥ ½. The matrix is σ_B.

    At the order ½ it is −log₂ max F(ρ_AB, ρ_A ⊗ σ_B).
    """
    controls, alpha = Controls(tol, max_iter, callback), _as_order(alpha, finite=True)
    factor, sizes = as_bipartite(rho, dims, "rho", of, given)
    # The power of ρ_A moves into the factor; its SVD does that without an inverse.
    exact = type(rho) is Factor or factor.shape[-1] == 1
    tilted, singular = tilt(factor, sizes[0], 1 / alpha, exact=exact)
    offset = renyi_entropy(singular**2, 1.0, (1 - alpha) / alpha) - math.log(sizes[0])
    return least_divergence(
        tilted,
        depolarizing_first(sizes),
        alpha,
        controls,
        lambda divergence: np.maximum(divergence + offset, 0) / _BIT,
        Marginal,
    )


def renyi_asymmetry(
    rho: Any,
    symmetry: Symmetry,
    alpha: float,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """min D_α(ρ ‖ σ) over invariant states σ, for finite α ≥ ½. The matrix is σ."""
    controls, alpha = Controls(tol, max_iter, callback), _as_order(alpha, finite=True)
    factor = as_state(rho, "rho")
    return least_divergence(
        factor,
        as_symmetry(symmetry, factor.shape[-2], "rho", rho),
        alpha,
        controls,
        lambda divergence: np.maximum(divergence, 0) / _BIT,
        lambda state: state,
    )


def _as_order(alpha: Any, *, finite: bool) -> float:
    if not isinstance(alpha, (float, numbers.Real)) or not float(alpha) >= 0.5:
        raise ValueError(f"alpha must be a number of at least 0.5, not {alpha!r}")
    if finite and alpha == math.inf:
        raise ValueError("alpha must be finite for this quantity")
    return float(alpha)

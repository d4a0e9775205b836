"""The Bures-Wasserstein barycenter."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, packed
from bures._input.checks import as_weights, common_batch
from bures._input.factor import Factor, as_factor
from bures._solution import Callback, Dense, Solution
from bures._solver import at_once
from bures._solver.alignment import align
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.progress import Maximum, Report
from bures._solver.residual import least_distance
from bures._symmetry.layout import unconstrained
from bures._symmetry.standard import BlockDiagonal

# Past this many bytes, a stack's factors are rotated in place, which is slower than in a copy.
_LARGE = 2**25
_SMALL = at_once.MOST_SIZE**2  # Entries.


def barycenter(
    matrices: ArrayLike | Factor,
    weights: ArrayLike | None = None,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """The Bures-Wasserstein barycenter: the mean of covariances in optimal transport::

        min Σ w_j B(X_j, S)² over S ≥ 0

    Singular matrices can have several barycenters, of which this is one.

    Args:
        matrices: The X_j, as a stack (..., m, d, d) of any ranks or a `Factor` (..., m, d, rank).
            Axes before m are a batch.
        weights: Non-negative, (..., m). They are scaled to sum to one, and equal by default.
        tol, max_iter, callback: The options of every solver; see `Solution`.

    Returns:
        A `Solution`. Its `matrix` (..., d, d) is S, and its `value` the mean squared distance.

    References:
        Álvarez-Esteban, del Barrio, Cuesta-Albertos and Matrán, arXiv:1511.05355.

    Examples:
        >>> mean = bures.barycenter([np.diag([1, 0]), np.diag([9, 4])])
        >>> mean.matrix.round(6).diagonal(), round(mean.value, 6)
        (array([4., 1.]), 2.0)
    """
    if type(matrices) is np.ndarray and matrices.ndim == 3 and 0 < matrices.size <= _SMALL:
        goal, shares = _barycenter(matrices.shape[-1]), _positive_shares(weights, len(matrices))
        if shares is not None and (
            solution := at_once.solve(matrices, shares, goal, tol, max_iter, callback)
        ):
            return solution
    controls = Controls(tol, max_iter, callback)
    return WeightedStack(matrices, weights).barycenter(controls)


@lru_cache(16)
def _barycenter(size: int) -> at_once.Goal:
    return at_once.Goal(BlockDiagonal([size]), False)


def _positive_shares(weights: Any, count: int) -> Array | None:
    try:
        shares = as_weights(weights, count, "weights")
    except ValueError:  # A fault of the matrices may be its cause, and is named first.
        return None
    return shares if shares.ndim == 1 and np.count_nonzero(shares) == count else None


class WeightedStack:
    """Checked matrices (..., m, d, d) with their weights."""

    def __init__(
        self, matrices: Any, weights: Any, name: str = "matrices", weights_name: str = "weights"
    ) -> None:
        factors = as_factor(matrices, name)
        if factors.ndim == 2:
            factors = factors[None]
        if not factors.shape[-3]:
            raise ValueError(f"{name} is empty: there is no matrix to average")
        self.weights = as_weights(weights, factors.shape[-3], weights_name)
        self.batch = factors.shape[:-3]
        # A `Factor` or a stack of kets may still be the caller's own memory.
        self._is_expendable = (
            factors.nbytes > _LARGE and factors.shape[-1] > 1 and not isinstance(matrices, Factor)
        )
        if self.weights.ndim > 1:
            self.batch = common_batch(**{name: self.batch, weights_name: self.weights.shape[:-1]})
            factors = np.broadcast_to(factors, self.batch + factors.shape[-3:])
        self.factors = factors

    def maximise_fidelity(
        self, controls: Controls, report: Report, *, in_units: bool = False
    ) -> Solution:
        """max (Σ w_j √F(X_j, σ))² / Σ w_j Tr X_j over states σ."""
        factors, weights = self.factors, self.weights
        if weights.ndim > 1:
            weights = packed(np.broadcast_to(weights, factors.shape[:-2]))
        elif np.count_nonzero(weights) < len(weights):
            factors, weights = factors.compress(weights > 0, axis=-3), weights[weights > 0]
        layout = unconstrained(factors.shape[-2])
        return align(
            factors,
            layout,
            controls,
            self.batch,
            report,
            weights=weights,
            in_units=in_units,
            is_expendable=self._is_expendable,
        )

    def state(self, best: Maximum) -> Array:
        size = self.factors.shape[-2]
        return unconstrained(size).states(best.point).reshape(*self.batch, size, size)

    def barycenter(self, controls: Controls, offset: Any = 0.0) -> Solution:
        """The offset is added to the value and its bounds."""

        def report(best: Maximum) -> Solution:
            layout = unconstrained(self.factors.shape[-2])
            value = least_distance(best, self.factors, self.weights, layout) + offset
            matrix, trace = self.state(best), best.trace * best.value
            matrix *= trace[..., None, None] if self.batch else trace
            return best.solution(lambda f: best.trace * (1 - f) + offset, Dense(matrix), value)

        return self.maximise_fidelity(controls, report, in_units=True)

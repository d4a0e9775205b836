"""The Bures-Wasserstein barycenter."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._alignment import align
from bures._arrays import Array, gram, inverse_root
from bures._checks import as_square, as_weights, common_batch
from bures._driver import MAX_ITER, TOL, Controls
from bures._factor import Factor, as_factor, factorise
from bures._layout import Block, Layout
from bures._progress import Maximum, Report
from bures._solution import Callback, Dense, Solution


def barycenter(
    matrices: ArrayLike | Factor,
    weights: ArrayLike | None = None,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """The matrix S ≥ 0 that minimises Σ w_j B(X_j, S)², which is the value.

    It is the covariance of the 2-Wasserstein barycenter of centred Gaussians. Singular matrices
    can have several barycenters, of which this is one.

    Args:
        matrices: The X_j, positive semidefinite, of shape (..., m, d, d). Axes before m are a
            batch.
        weights: Non-negative, of shape (..., m); they are scaled to sum to one. Equal by default.
        tol: Stop once `upper − lower` is at most `tol` · Tr S.
        max_iter: The most steps to take. Running out gives a `ConvergenceWarning`.
        callback: Is called after every step with the best `Solution` so far.
    """
    controls = Controls(tol, max_iter, callback)
    stack = WeightedStack(matrices, weights)
    return stack.maximise_fidelity(controls, stack.report_barycenter)


class WeightedStack:
    """Checked matrices (..., m, d, d) with their weights, ready to be averaged once."""

    def __init__(
        self, matrices: Any, weights: Any, name: str = "matrices", weights_name: str = "weights"
    ) -> None:
        dense = None
        if isinstance(matrices, Factor):
            factors = as_factor(matrices, name)
        else:
            dense, eps = as_square(matrices, name)
            factors = factorise(dense, eps, name)
        if factors.ndim == 2:
            factors, dense = factors[None], None
        self.weights = as_weights(weights, factors.shape[-3], weights_name)
        self.batch = common_batch(
            **{name: factors.shape[:-3], weights_name: self.weights.shape[:-1]}
        )
        # Not a BLAS call: its threads would go on spinning beside the kernel's.
        if dense is None:
            self.mean = np.einsum(
                "...j,...jar,...jbr->...ab", self.weights, factors, factors.conj()
            )
        else:
            self.mean = np.einsum("...j,...jab->...ab", self.weights, dense)
        self.trace = self.mean.trace(axis1=-2, axis2=-1).real
        if factors.shape[:-3] != self.batch:
            factors = np.broadcast_to(factors, self.batch + factors.shape[-3:]).copy()
        self.factors = factors

    def maximise_fidelity(self, controls: Controls, report: Report) -> Solution:
        """max (Σ w_j √F(X_j, σ))² / Σ w_j Tr X_j over states σ. This uses the factors up."""
        factors, weights = self.factors, self.weights
        if weights.ndim == 1 and not weights.all():
            factors, weights = factors.compress(weights > 0, axis=-3), weights[weights > 0]
        scale = inverse_root(self.trace)[..., None]
        factors *= (weights * scale)[..., None, None]
        size = factors.shape[-2]
        layout = Layout([Block(1, size)])
        average = (self.mean * scale[..., None] * scale[..., None]).reshape(-1, size**2)
        factors = factors.reshape(-1, *factors.shape[-3:])
        return align(factors, layout, average, controls, self.batch, report)

    def state(self, best: Maximum) -> Array:
        return gram(best.progress.point.reshape(self.mean.shape))

    def report_barycenter(self, best: Maximum, offset: Array | float = 0.0) -> Solution:
        matrix = self.state(best) * (self.trace * best.value)[..., None, None]
        return best.solution(lambda fidelity: self.trace * (1 - fidelity) + offset, Dense(matrix))

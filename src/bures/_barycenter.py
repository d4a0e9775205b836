"""The Bures-Wasserstein barycenter."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, plain, squared_norm
from bures._input.checks import as_numbers, as_weights, common_batch, require_finite
from bures._input.factor import Factor, Matrices
from bures._input.labels import by_rows, in_one_order
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.goal import Goal
from bures._solver.nearest import nearest
from bures._symmetry.standard import BlockDiagonal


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
    controls = Controls(tol, max_iter, callback)
    given, shares = read_stack(matrices, weights, "matrices")
    return nearest(given, free_goal(given.size), controls, shares)


def gaussian_barycenter(
    means: ArrayLike,
    covariances: ArrayLike | Factor,
    weights: ArrayLike | None = None,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> tuple[Array, Solution]:
    """The 2-Wasserstein barycenter of Gaussians::

        min Σ w_j (‖m_j − m‖² + B(X_j, S)²) over m and S ≥ 0

    Args:
        means: The m_j, of shape (..., m, d).
        covariances: The X_j, of shape (..., m, d, d), or a `Factor`.
        weights: Non-negative, (..., m). They are scaled to sum to one, and equal by default.
        tol, max_iter, callback: The options of every solver; see `Solution`.

    Returns:
        The mean (..., d), and a `Solution` whose `matrix` is S and whose `value` is that sum.

    References:
        Álvarez-Esteban, del Barrio, Cuesta-Albertos and Matrán, arXiv:1511.05355.

    Examples:
        >>> mean, solution = bures.gaussian_barycenter([[0], [2]], [[[1]], [[9]]])
        >>> mean, solution.matrix.round(6), round(solution.value, 6)
        (array([1.]), array([[4.]]), 2.0)
    """
    controls = Controls(tol, max_iter, callback)
    covariances, means = in_one_order(("covariances", covariances), ("means", by_rows(means)))
    given, weights = read_stack(covariances, weights, "covariances")
    centres = np.atleast_2d(as_numbers(means, "means")[0])
    wanted = (*np.broadcast_shapes(given.array.shape[:-2], weights.shape), given.size)
    if centres.shape != wanted[-max(2, centres.ndim) :]:
        raise ValueError(f"means must have shape {wanted}, not {centres.shape}")
    require_finite(centres, "means")
    centres, shares = np.broadcast_to(centres, wanted), weights[..., None]
    # Measured from the heaviest mean, a common offset leaves no round-off in the spread.
    heaviest = np.broadcast_to(shares, (*wanted[:-1], 1)).argmax(axis=-2, keepdims=True)
    origin = np.take_along_axis(centres, heaviest, axis=-2)
    shift = (shares * (centres - origin)).sum(axis=-2, keepdims=True)
    mean = (origin + shift)[..., 0, :]
    spread = plain(squared_norm(np.sqrt(shares) * (centres - origin - shift)))
    goal = free_goal(given.size)._replace(convert=lambda value: value + spread)
    return mean, nearest(given, goal, controls, weights)


@lru_cache(16)
def free_goal(size: int) -> Goal:
    """The goal of a matrix that has no symmetry to keep."""
    return Goal(BlockDiagonal([size]), is_marginal=True)


def read_stack(matrices: Any, weights: Any, name: str) -> tuple[Matrices, Array]:
    """Matrices (..., m, d, d) or a single one, and weights (..., m) that sum to one."""
    given = Matrices(matrices, name)
    stacked = given.array.shape[:-2] or (1,)
    if not stacked[-1]:
        raise ValueError(f"{name} is empty: there is no matrix to average")
    try:
        shares = as_weights(weights, stacked[-1], "weights")
    except ValueError:
        given.factor()  # A fault of the matrices may be the cause, and is named first.
        raise
    if shares.ndim > 1:
        common_batch(**{name: stacked[:-1]}, weights=shares.shape[:-1])
    return given, shares

"""The nearest invariant matrix."""

from __future__ import annotations

from numpy.typing import ArrayLike

from bures._input.factor import Factor, as_factor
from bures._solution import Callback, Solution
from bures._solver import at_once
from bures._solver.alignment import ONE_TERM, align
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.progress import Maximum
from bures._solver.residual import least_distance
from bures._symmetry.base import Invariant, Symmetry, as_symmetry


def project(
    matrix: ArrayLike | Factor,
    symmetry: Symmetry,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    callback: Callback | None = None,
) -> Solution:
    """The nearest matrix that has a symmetry, in the Bures distance::

        min B(R, S)² over invariant S ≥ 0

    Args:
        matrix: R, of shape (..., d, d) and any rank, or a `Factor`. Leading axes are a batch.
        symmetry: Says which matrices are invariant.
        tol, max_iter, callback: The options of every solver; see `Solution`.

    Returns:
        A `Solution`. Its `matrix` (..., d, d) is S, and its `value` the squared distance.

    References:
        Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615.

    Examples:
        >>> nearest = bures.project([[5, 3], [3, 5]], bures.Dephasing(2))
        >>> nearest.matrix.round(6).diagonal(), round(nearest.value, 6)
        (array([4.5, 4.5]), 1.0)
    """
    goal = at_once.goal_of(symmetry, False) if isinstance(symmetry, Symmetry) else None
    if solution := at_once.solve(matrix, None, goal, tol, max_iter, callback):
        return solution
    controls = Controls(tol, max_iter, callback)
    factor = as_factor(matrix, "matrix")
    symmetry = as_symmetry(symmetry, factor.shape[-2], "matrix", matrix)
    blocks, layout = symmetry._to_blocks(factor), symmetry._layout

    def report(best: Maximum) -> Solution:
        value = least_distance(best, blocks, ONE_TERM, layout)
        nearest = Invariant(symmetry, best.point, best.trace * best.value, factor.dtype.kind == "f")
        return best.solution(lambda fidelity: best.trace * (1 - fidelity), nearest, value)

    return align(blocks, layout, controls, factor.shape[:-2], report, in_units=True)

"""The nearest invariant matrix."""

from __future__ import annotations

from numpy.typing import ArrayLike

from bures._input.factor import Factor, Matrices
from bures._solution import Callback, Solution
from bures._solver.driver import MAX_ITER, TOL, Controls
from bures._solver.goal import Goal
from bures._solver.nearest import nearest
from bures._symmetry.base import Symmetry, as_symmetry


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
    controls, given = Controls(tol, max_iter, callback), Matrices(matrix, "matrix")
    return nearest(given, Goal(as_symmetry(symmetry, given.size, "matrix", matrix)), controls)

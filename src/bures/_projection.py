"""The nearest invariant matrix."""

from numpy.typing import ArrayLike

from bures._input.factor import Factor, as_factor
from bures._solution import Callback, Solution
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
    """The invariant matrix S ≥ 0 that is nearest to R in the Bures distance B.

    The value is min B(R, S)² = Tr R − max F(R, σ), over invariant states σ.
    See Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615.

    Args:
        matrix: R, positive semidefinite, of shape (..., d, d). Leading axes are a batch.
        symmetry: Says which matrices are invariant.
        tol: Stop once `upper − lower` is at most `tol` · Tr S.
        max_iter: The most steps to take. Running out gives a `ConvergenceWarning`.
        callback: Is called after every step with the best `Solution` so far.
    """
    controls = Controls(tol, max_iter, callback)
    factor = as_factor(matrix, "matrix")
    symmetry = as_symmetry(symmetry, factor.shape[-2], "matrix", matrix)
    blocks, layout = symmetry._to_blocks(factor), symmetry._layout

    def report(best: Maximum) -> Solution:
        value = least_distance(best, blocks, ONE_TERM, layout)
        nearest = Invariant(symmetry, best.point, best.trace * best.value, factor.dtype.kind == "f")
        return best.solution(lambda fidelity: best.trace * (1 - fidelity), nearest, value)

    return align(blocks, layout, controls, factor.shape[:-2], report, in_units=True)

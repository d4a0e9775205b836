"""Every fidelity maximisation is max (Σ_j w_j ‖L† A_j‖₁)² over reduced L, ‖L‖ = 1."""

import math

import numpy as np

from bures import _core
from bures._arrays import Array, packed
from bures._core.threads import threaded
from bures._solution import Solution
from bures._solver.driver import TOL, Controls, Run, round_off_allowance
from bures._solver.progress import Report
from bures._solver.subspace import LEAST_SIZE, Subspace, is_thin
from bures._symmetry.layout import Layout

# Only tests set these: the kernel (1 for lanes, 2 for single matrices), the number of shards, and
# whether Newton's steps are matrix-free.
FORCED = (0, 0, False)
_ONE = np.ones(1)


def relative_shift(tol: float) -> float:
    """By how much z exceeds s, as a share of the mean singular value.

    Adding the shift to every singular value outweighs their round-off in the Loewner order, at
    the price of a quarter of the tolerance.
    """
    return min(tol, TOL) / 4


def align(
    factors: Array,
    layout: Layout,
    controls: Controls,
    batch: tuple[int, ...],
    report: Report,
    *,
    weights: Array = _ONE,
    first_order: bool = False,
    is_expendable: bool = False,
) -> Solution:
    """Solve for factors (*batch, terms, d, r), scaled to Σ w_j ‖A_j‖² = 1.

    The weights (terms,) or (*batch, terms) sum to one. With `first_order`, the bound is always
    the one that the witness's own decomposition gives. Expendable factors may be rotated in place.
    """
    count, terms, (size, rank) = math.prod(batch), weights.shape[-1], factors.shape[-2:]
    allowance = round_off_allowance(size, terms)
    if size >= LEAST_SIZE and any(is_thin(n, copies * rank) for _, copies, n in layout.table):
        subspace = Subspace(
            factors.reshape(count, terms, size, rank),
            weights.reshape(-1, terms),
            layout,
            controls.margin(allowance) / 2,
        )
        factors, layout, report = subspace.factors, subspace.layout, subspace.lifting(report)
    run = Run(controls, allowance, 1.0, batch, layout.entries, factors.dtype, report)
    threaded(
        _core.native.align,
        count * terms,
        8 * size * rank * rank,
        packed(factors),
        weights,
        layout.table,
        relative_shift(run.tol),
        first_order,
        is_expendable,
        FORCED,
        run.progress.traces,
        *run.arguments(),
    )
    return run.finish()

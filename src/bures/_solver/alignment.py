"""Every fidelity maximisation is max (Σ_j w_j ‖L† A_j‖₁)² over reduced L, ‖L‖ = 1."""

import math
from typing import Any

import numpy as np

from bures import _core
from bures._arrays import Array, packed
from bures._core.threads import threaded
from bures._input.checks import quietly
from bures._solution import Dense, Solution
from bures._solver import working_set
from bures._solver.driver import TOL, Controls, Run, round_off_allowance
from bures._solver.progress import Maximum, Report
from bures._solver.starts import start_of_stack
from bures._solver.subspace import LEAST_SIZE, Subspace, is_thin
from bures._symmetry.layout import Layout, unconstrained

ONE_TERM = np.ones(1)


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
    weights: Array = ONE_TERM,
    first_order: bool = False,
    in_units: bool = False,
    ceiling: Any = 1.0,
    starts: Array | None = None,
    is_expendable: bool = False,
    is_part: bool = False,
) -> Solution:
    """Solve for factors (*batch, terms, d, r), scaled to Σ w_j ‖A_j‖² = 1.

    The weights (terms,) or (*batch, terms) sum to one. With `first_order`, the bound is always
    the one that the witness's own decomposition gives. With `in_units`, each row of L is made
    accurate at its own scale. The ceiling is as for `Run`, and `starts` (problems, entries) are
    a suggestion. Expendable factors may be rotated in place. A working set `is_part` of a larger
    problem, and gets none of its own.
    """
    count, terms, (size, rank) = math.prod(batch), weights.shape[-1], factors.shape[-2:]
    allowance, is_tall = round_off_allowance(size, terms), False
    if size >= LEAST_SIZE and count:
        factors, shares = factors.reshape(count, terms, size, rank), weights.reshape(-1, terms)
        if any(is_thin(n, copies * rank, terms) for _, copies, n in layout.table):
            subspace = Subspace(factors, shares, layout, controls.margin(allowance) / 2, in_units)
            factors, layout, report = subspace.factors, subspace.layout, subspace.lifting(report)
            starts = None
        if terms > 1:
            starts = start_of_stack(factors, shares, _best_point)
        elif not is_part:
            is_tall = working_set.suits(factors[:, 0], layout, in_units=in_units)
    run = Run(controls, allowance, ceiling, batch, layout.entries, factors.dtype, report, in_units)
    if count:
        threaded(
            _core.native.align,
            count * terms,
            8 * size * rank * rank,
            packed(factors),
            weights,
            layout.table,
            relative_shift(run.tol),
            first_order,
            in_units,
            starts,
            is_expendable,
            run.progress.traces,
            *run.arguments(working_set.FIRST_STEPS if is_tall else None),
        )
    if is_tall and controls.max_iter > working_set.FIRST_STEPS:
        for index in np.flatnonzero(run.progress.records[:, 3] == 0).tolist():
            problem = working_set.WorkingSet(run, index, factors[index, 0], layout, align)
            problem.solve(relative_shift(run.tol))
    return run.finish()


def _best_point(factors: Array, tol: float) -> Array:
    """The optimal L for equally weighted factors (problems, terms, d, r), or one near it."""
    count, terms, size, _ = factors.shape

    def report(best: Maximum) -> Solution:
        return best.solution(
            lambda fidelity: fidelity, Dense(best.point.reshape(count, size, size))
        )

    controls, weights = Controls(tol, 1000, None), np.full(terms, 1 / terms)
    with quietly():
        return align(
            factors, unconstrained(size), controls, (count,), report, weights=weights
        ).matrix

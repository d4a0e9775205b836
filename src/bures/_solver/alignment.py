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
from bures._solver.driver import TOL, Controls, DriverCall, new_progress, round_off_allowance
from bures._solver.progress import Maximum, Report
from bures._solver.starts import start_of_stack
from bures._solver.subspace import Subspace, is_thin
from bures._symmetry.layout import Layout, unconstrained
from bures._tuning import LEAST_SUBSPACE_SIZE, STEPS_BEFORE_WORKING_SET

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
    least_variance: float = 0.0,
    ceiling: Any = 1.0,
    starts: Array | None = None,
    overwrite_input: bool = False,
    is_part: bool = False,
) -> Solution:
    """Solve for factors (*batch, terms, d, r), scaled to Σ w_j ‖A_j‖² = 1.

    The weights (terms,) or (*batch, terms) sum to one. With `first_order`, the bound is always
    the one that the witness's own decomposition gives. With `in_units`, each row of L is made
    accurate at its own scale, or at `least_variance` times the largest if that is more. The ceiling
    is as for `DriverCall`, and `starts` (problems, entries) are a suggestion. With
    `overwrite_input`, the factors may be rotated in place. A working set `is_part` of a larger
    problem, and gets none of its own.
    """
    count, terms, (size, rank) = math.prod(batch), weights.shape[-1], factors.shape[-2:]
    allowance, is_tall = round_off_allowance(size, terms), False
    if size >= LEAST_SUBSPACE_SIZE and count:
        factors, shares = factors.reshape(count, terms, size, rank), weights.reshape(-1, terms)
        if any(is_thin(run.size, run.copies * rank, terms) for run in layout.runs):
            subspace = Subspace(factors, shares, layout, controls.margin(allowance) / 2, in_units)
            factors, layout, report = subspace.factors, subspace.layout, subspace.lifting(report)
            starts = None
        if terms > 1:
            starts = start_of_stack(factors, shares, _best_point)
        elif not is_part:
            is_tall = working_set.suits(factors[:, 0], layout, in_units=in_units)
    progress = new_progress(count, layout.entries, factors.dtype)
    call = DriverCall(controls, allowance, ceiling, batch, progress, report)
    if count:
        threaded(
            _core.native.align,
            count * terms,
            8 * size * rank * rank,
            packed(factors),
            weights=weights,
            layout=layout,
            shift=relative_shift(call.tol),
            first_order=first_order,
            in_units=in_units,
            least_variance=least_variance,
            starts=starts,
            overwrite_input=overwrite_input,
            **call.arguments(STEPS_BEFORE_WORKING_SET if is_tall else None),
        )
    if is_tall and controls.max_iter > STEPS_BEFORE_WORKING_SET:
        for index in np.flatnonzero(progress.records["converged"] == 0).tolist():
            problem = working_set.WorkingSet(call, index, factors[index, 0], layout, align)
            problem.solve(relative_shift(call.tol))
    return call.finish()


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

"""Many small blocks and a factor of few columns: solve on some blocks, and certify on all.

The objective sees a state only through an r x r matrix, so some optimum has no more blocks with
weight than such a matrix has real entries. The upper bound's G shows which others are missing.
"""

from collections.abc import Callable

import numpy as np

from bures import _core
from bures._arrays import TINY, Array, is_graded, packed, row_norms, squared_norm
from bures._input.checks import quietly
from bures._solution import Dense, Solution
from bures._solver.driver import Controls, DriverCall
from bures._solver.progress import Maximum
from bures._symmetry.layout import Block, Layout
from bures._tuning import LEAST_WORKING_SET_BLOCKS, ROUNDS_OF_DROPPING


def suits(factors: Array, layout: Layout, *, in_units: bool) -> bool:
    """For factors (problems, d, r)."""
    if sum(each.length for each in layout.runs) < max(
        LEAST_WORKING_SET_BLOCKS, 3 * _capacity(factors)
    ):
        return False
    if not in_units:
        return True
    # G is blind to a block that is needed only for a direction in small units. So the rows in large
    # units must reach every direction well.
    scales = row_norms(factors)
    if not is_graded(scales).any():
        return True
    is_large = scales >= _core.native.GRADED_RATIO * scales.max(axis=-1, keepdims=True)
    reach = np.linalg.svdvals(np.linalg.qr(factors).Q * is_large[..., None])
    return bool((reach[:, -1] > 0.5).all())


def _capacity(factors: Array) -> int:
    rank = factors.shape[-1]
    return 16 + (2 * rank**2 if factors.dtype.kind == "c" else rank * (rank + 1))


class WorkingSet:
    """Takes one problem of a `DriverCall` on from its first steps. `align` solves each part."""

    def __init__(
        self,
        call: DriverCall,
        index: int,
        factor: Array,
        layout: Layout,
        align: Callable[..., Solution],
    ) -> None:
        self.call, self.layout, self.align = call, layout, align
        self.record = call.progress.records[index]
        self.record["scaled_step_norm"] = 0  # No feature in small units is in play.
        self.point, self.witness = call.progress.points[:, index]
        self.factor = packed(factor / np.sqrt(self.record["trace"] + TINY**2))
        lengths = [part.length for part in layout.runs]
        self.copies = np.repeat([part.copies for part in layout.runs], lengths)
        self.sizes = np.repeat([part.size for part in layout.runs], lengths)

    def solve(self, shift: float) -> None:
        capacity, record = _capacity(self.factor), self.record
        chosen = _largest(self._weights(), capacity)
        for round_ in range(self.call.controls.max_iter):
            scores = self._solve_part(chosen, shift)
            if record["converged"] or record["iterations"] >= self.call.controls.max_iter:
                return
            needed = (
                chosen if round_ >= ROUNDS_OF_DROPPING else np.flatnonzero(self._weights() > 1e-9)
            )
            outside = np.delete(np.arange(len(scores)), needed)
            added = outside[_largest(scores[outside], max(capacity - len(needed), capacity // 2))]
            chosen = np.union1d(needed, added)

    def _weights(self) -> Array:
        return np.concatenate([squared_norm(s[0]) for s in self.layout.split(self.point[None])])

    def _solve_part(self, chosen: Array, shift: float) -> Array:
        """Updates the record, and returns each block's largest eigenvalue of G."""
        call, record, steps = self.call, self.record, self.record["iterations"]
        is_chosen = np.zeros(len(self.sizes), bool)
        is_chosen[chosen] = True
        rows = self.factor[is_chosen.repeat(self.sizes * self.copies)]
        entries, share = np.flatnonzero(is_chosen.repeat(self.sizes**2)), squared_norm(rows)
        part = Layout(map(Block, self.copies[chosen].tolist(), self.sizes[chosen].tolist()))

        def report(best: Maximum) -> Solution:
            return best.solution(lambda fidelity: share * fidelity, Dense(best.points[:, 0]))

        def take(solution: Solution) -> None:
            record["iterations"] = steps + solution.iterations
            if solution.value > record["attained"] * (1 - call.margin):
                record["attained"], self.point[:] = solution.value, 0
                self.point[entries] = solution.matrix[0]

        def after_step(solution: Solution) -> None:
            take(solution)
            call.call_back()

        left = call.controls.max_iter - int(steps)
        controls = Controls(call.tol / 4, left, after_step if call.controls.callback else None)
        with quietly():
            solution = self.align(rows, part, controls, (), report, first_order=True, is_part=True)
        take(solution)

        scores = np.empty(len(self.sizes))
        root = solution.matrix[1] / np.sqrt(part.entry_copies())
        _core.native.block_bounds(
            factor=self.factor,
            layout=self.layout,
            point=root,
            rows=rows,
            part=part,
            shift=shift,
            out=scores,
        )
        if scores.max() < record["bound"]:
            record["bound"], self.witness[:] = scores.max(), 0
            self.witness[entries] = solution.matrix[1]
        record["converged"] = (
            record["bound"] <= (1 + call.tol - 2 * call.margin) * record["attained"]
        )
        return scores


def _largest(values: Array, count: int) -> Array:
    """Their places, in ascending order."""
    if count >= len(values):
        return np.arange(len(values))
    return np.sort(np.argpartition(values, -count)[-count:])

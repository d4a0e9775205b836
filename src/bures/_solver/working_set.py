"""Many small blocks and a factor of few columns: solve on some blocks, and certify on all.

The objective sees a state only through an r x r matrix, so some optimum has no more blocks with
weight than such a matrix has real entries. The upper bound's G shows which others are missing.
"""

from collections.abc import Callable

import numpy as np

from bures._arrays import TINY, Array, adjoint, row_norms, squared_norm
from bures._input.checks import quietly
from bures._solution import Dense, Solution
from bures._solver.driver import Controls, Run
from bures._solver.progress import Maximum
from bures._symmetry.layout import Block, Layout

FIRST_STEPS = 6  # On all blocks. They show which have weight.
_LEAST_BLOCKS = 256
_PATIENCE = 8  # Rounds after which no block leaves the set, so that they cannot go in circles.


def suits(factors: Array, layout: Layout, *, in_units: bool) -> bool:
    """For factors (problems, d, r)."""
    if sum(run.length for run in layout.runs) < max(_LEAST_BLOCKS, 3 * _room(factors)):
        return False
    if not in_units:
        return True
    # G is blind to a block that is needed only for a direction in small units.
    values = np.linalg.eigvalsh(adjoint(factors) @ factors)
    return bool((values[:, 0] > 1e-4 * values[:, -1]).all())


def _room(factors: Array) -> int:
    rank = factors.shape[-1]
    return 16 + (2 * rank**2 if factors.dtype.kind == "c" else rank * (rank + 1))


class WorkingSet:
    """Takes one problem of a `Run` on from its first steps. `align` solves each part."""

    def __init__(
        self, run: Run, index: int, factor: Array, layout: Layout, align: Callable[..., Solution]
    ) -> None:
        self.run, self.layout, self.align = run, layout, align
        self.record = run.progress.records[index]
        self.record[4] = 0  # No feature in small units is in play.
        self.point, self.witness = run.progress.points[:, index]
        self.factor = factor / np.sqrt(run.progress.traces[index] + TINY**2)
        lengths = [part.length for part in layout.runs]
        self.copies = np.repeat([part.copies for part in layout.runs], lengths)
        self.sizes = np.repeat([part.size for part in layout.runs], lengths)

    def solve(self, shift: float) -> None:
        room, record = _room(self.factor), self.record
        chosen = _largest(self._weights(), room)
        for round_ in range(self.run.controls.max_iter):
            scores = self._solve_part(chosen, shift)
            if record[3] or record[2] >= self.run.controls.max_iter:
                return
            needed = chosen if round_ >= _PATIENCE else np.flatnonzero(self._weights() > 1e-9)
            outside = np.delete(np.arange(len(scores)), needed)
            added = outside[_largest(scores[outside], max(room - len(needed), room // 2))]
            chosen = np.union1d(needed, added)

    def _weights(self) -> Array:
        return np.concatenate([squared_norm(s[0]) for s in self.layout.split(self.point[None])])

    def _solve_part(self, chosen: Array, shift: float) -> Array:
        """Updates the record, and returns each block's largest eigenvalue of G."""
        run, record, steps = self.run, self.record, self.record[2]
        is_chosen = np.zeros(len(self.sizes), bool)
        is_chosen[chosen] = True
        rows = self.factor[is_chosen.repeat(self.sizes * self.copies)]
        entries, share = np.flatnonzero(is_chosen.repeat(self.sizes**2)), squared_norm(rows)
        part = Layout(map(Block, self.copies[chosen].tolist(), self.sizes[chosen].tolist()))

        def report(best: Maximum) -> Solution:
            return best.solution(lambda fidelity: share * fidelity, Dense(best.points[:, 0]))

        def take(solution: Solution) -> None:
            record[2] = steps + solution.iterations
            if solution.value > record[0] * (1 - run.margin):
                record[0], self.point[:] = solution.value, 0
                self.point[entries] = solution.matrix[0]

        def watch(solution: Solution) -> None:
            take(solution)
            run.call_back()

        left = run.controls.max_iter - int(steps)
        controls = Controls(run.tol / 4, left, watch if run.controls.callback else None)
        with quietly():
            solution = self.align(rows, part, controls, (), report, first_order=True, is_part=True)
        take(solution)

        root = solution.matrix[1] / np.sqrt(part.entry_copies())
        product = part.apply(root[None], rows[None, None], conjugate=True)[0, 0]
        scores = self._scores(product, shift)
        if scores.max() < record[1]:
            record[1], self.witness[:] = scores.max(), 0
            self.witness[entries] = solution.matrix[1]
        record[3] = record[1] <= (1 + run.tol - 2 * run.margin) * record[0]
        return scores

    def _scores(self, product: Array, shift: float) -> Array:
        """Tr Z times each block's largest eigenvalue of G. The largest of them is a bound."""
        _, singular, right = np.linalg.svd(np.linalg.qr(product, mode="r"))
        lifted = singular + (shift * singular.mean() + TINY)
        whitened = self.factor @ (adjoint(right) * np.sqrt(lifted.sum() / lifted))
        scores = []
        for part, rows in zip(
            self.layout.runs, self.layout.fold(whitened[None, None]), strict=True
        ):
            norms = (
                row_norms(rows[0, 0, :, 0])
                if part.size == 1
                else np.linalg.svdvals(rows[0, 0])[:, 0]
            )
            scores.append(norms**2 / part.copies)
        return np.concatenate(scores)


def _largest(values: Array, count: int) -> Array:
    """Their places, in ascending order."""
    if count >= len(values):
        return np.arange(len(values))
    return np.sort(np.argpartition(values, -count)[-count:])

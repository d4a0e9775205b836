"""From what the driver knows to a `Solution` in a quantity's own units."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bures._arrays import Array
from bures._solution import Optimiser, Solution


class Progress(NamedTuple):
    """The best that is known of each problem. The core writes it."""

    records: Array  # For each problem: the value attained, the bound, the steps, and convergence.
    # Then the length of the last step with each feature at its own scale; zero if they share one.
    points: Array  # (2, problems, entries): the best points, and the witnesses of the bounds.
    traces: Array  # By what an alignment has divided its matrices.


class Maximum:
    """The maximum and its bounds, widened for round-off, in the batch's shape.

    A single problem has Python's own numbers, which cost a fraction of NumPy's.
    """

    def __init__(
        self, progress: Progress, batch: tuple[int, ...], allowance: float, ceiling: Any
    ) -> None:
        self.batch, self.points = batch, progress.points
        self.trace: Any
        self._least: Any
        self._most: Any
        if batch:
            attained, bound, steps, converged, self.unrest = progress.records.T.reshape(5, *batch)
            self.iterations, self.converged = steps.astype(int), converged != 0
            self.trace = progress.traces.reshape(batch)
            self._least, self._most = np.minimum, np.maximum
        else:
            attained, bound, steps, converged, self.unrest = progress.records.tolist()[0]
            self.iterations, self.converged = int(steps), converged != 0
            self.trace = progress.traces.item()
            self._least, self._most = min, max
        self.bound, self.value = bound, self._least(attained, ceiling)
        self.lower = self.value * (1 - allowance)
        self.upper = self._least(self._most(bound, self.value) * (1 + allowance), ceiling)

    @property
    def point(self) -> Array:
        return self.points[0]

    @property
    def witness(self) -> Array:
        return self.points[1]

    def solution(
        self, convert: Callable[[Any], Any], optimiser: Optimiser, value: Any = None
    ) -> Solution:
        """Apply a monotone `convert`. Give the `value` itself where it is known better."""
        ends = (
            convert(self.value) if value is None else value,
            *map(convert, (self.lower, self.upper)),
        )
        reached, one, other = ends if self.batch else map(float, ends)
        return Solution(
            reached,
            self._least(self._least(one, other), reached),
            self._most(self._most(one, other), reached),
            self.iterations,
            self.converged,
            optimiser,
        )


Report = Callable[[Maximum], Solution]

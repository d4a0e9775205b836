"""From what the driver knows to a `Solution` in a quantity's own units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bures._arrays import Array, plain
from bures._solution import Optimiser, Solution


@dataclass
class Progress:
    """The best that is known of each problem, one row each."""

    point: Array
    attained: Array
    witness: Array  # The point that gave `bound`.
    bound: Array
    iterations: Array
    converged: Array

    def copy(self) -> "Progress":
        return Progress(**{name: value.copy() for name, value in vars(self).items()})


class Maximum:
    """The maximum and its bounds, widened for round-off, in the batch's shape."""

    def __init__(
        self, progress: Progress, batch: tuple[int, ...], allowance: float, ceiling: float
    ) -> None:
        self.progress, self.batch = progress, batch
        self.value = np.minimum(progress.attained, ceiling).reshape(batch)
        self.lower = self.value * (1 - allowance)
        bound = np.maximum(progress.bound.reshape(batch), self.value)
        self.upper = np.minimum(bound * (1 + allowance), ceiling)

    def solution(
        self, convert: Callable[[Array], Array], optimiser: Optimiser, value: Array | None = None
    ) -> Solution:
        """Apply a monotone `convert`. Give `value` where the optimiser is not the point itself."""
        reached, one, other = map(
            convert, (self.value if value is None else value, self.lower, self.upper)
        )
        return Solution(
            plain(reached),
            plain(np.minimum(np.minimum(one, other), reached)),
            plain(np.maximum(np.maximum(one, other), reached)),
            plain(self.progress.iterations.reshape(self.batch)),
            plain(self.progress.converged.reshape(self.batch)),
            optimiser,
        )


Report = Callable[[Maximum], Solution]

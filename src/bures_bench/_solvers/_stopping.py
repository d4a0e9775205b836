"""The paper's stopping rule, from the Polyak-Łojasiewicz inequality."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from bures_bench._problems.instance import Array

TOLERANCE = 1e-9
MAX_STEPS = 2000  # For the fixed point, whose rule may never fire.
# For peers whose own test is of no use, so that the suite tunes their number of steps.
STEP_COUNTS = [2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 40]
MATRIX_ERROR = 2e-7


class Iterate(NamedTuple):
    matrix: Any  # S, or its blocks.
    bound: float  # On how far the value at S is from the optimum.


def definite_range(eigenvalues: Array) -> tuple[float, float]:
    least, largest = float(eigenvalues.min()), float(eigenvalues.max())
    if least <= 1e-16 * largest:
        raise ValueError("the paper's iterations and stopping rule need definite input")
    return least, largest


def pl_bound(squared_gradient: float, least: float, largest: float) -> float:
    """‖∇‖² / 2μ, with μ = √α / (2 β^1.5) on the interval [α, β]."""
    if not (least > 0 and math.isfinite(squared_gradient)):
        raise FloatingPointError("round-off made an iterate singular")
    return squared_gradient * largest**1.5 / math.sqrt(least)


def run(
    iterates: Iterator[Iterate], tolerance: float | None, max_steps: float = math.inf
) -> tuple[Any, int, str]:
    """The last iterate, the number of updates, and a note if the rule never fired."""
    steps, current = 0, next(iterates)
    while current.bound > (tolerance or TOLERANCE):
        if steps >= max_steps:
            return current.matrix, steps, "the stopping rule never fired"
        steps, current = steps + 1, next(iterates)
    return current.matrix, steps, ""

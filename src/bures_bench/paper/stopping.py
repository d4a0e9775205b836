"""The stopping rule of the paper's Section 8, from the Polyak-Łojasiewicz inequality (58)."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from bures_bench._solving.instance import Answer, Array

TOLERANCE = 1e-9
MAX_STEPS = 2000  # For the fixed point, whose rule may never fire on nearly singular input.


class Iterate(NamedTuple):
    matrix: Any  # S_n, or its blocks.
    bound: float  # On how far the value at S_n is from the optimum.


def definite_range(eigenvalues: Array) -> tuple[float, float]:
    least, largest = float(eigenvalues.min()), float(eigenvalues.max())
    if least <= 1e-16 * largest:
        raise ValueError("the paper's iterations and stopping rule need definite input")
    return least, largest


def pl_bound(squared_gradient: float, least: float, largest: float) -> float:
    """‖∇‖² / 2μ, with μ = √α / (2 β^1.5) for eigenvalues between α and β."""
    if not (least > 0 and math.isfinite(squared_gradient)):
        raise FloatingPointError("round-off made an iterate singular")
    return squared_gradient * largest**1.5 / math.sqrt(least)


def run(path: Iterator[Iterate], tolerance: float | None, max_steps: float = math.inf) -> Answer:
    """The first iterate whose bound is within the tolerance."""
    steps, current = 0, next(path)
    while current.bound > (tolerance or TOLERANCE):
        if steps >= max_steps:
            return Answer(current.matrix, steps, note="the stopping rule never fired")
        steps, current = steps + 1, next(path)
    return Answer(current.matrix, steps)

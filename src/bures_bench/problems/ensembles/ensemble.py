"""What an ensemble is asked for, and what it gives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bures_bench._solving.instance import Array


class Recipe(NamedTuple):
    problem: str
    rng: np.random.Generator
    number: int  # Of matrices.
    size: int
    rank: int
    noise: float
    first: int  # The size of A, in a bipartite problem.
    factored: bool


class Drawn(NamedTuple):
    data: Array  # (number, size, size)
    extras: dict[str, Any] | None = None  # Other arrays of the instance.
    optimum: float | None = None  # If it is planted.


class Ensemble(NamedTuple):
    draw: Callable[[Recipe], Drawn]
    uses: tuple[str, ...] = ()  # The experiment's keys that it reads.
    problems: tuple[str, ...] = ()  # Those that it suits; all by default.
    qubits: bool = False  # Whether the size must be a power of two.

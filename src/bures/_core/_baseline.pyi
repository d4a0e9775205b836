"""The functions of python/module.cpp, which every instruction set's module has.

Arrays are aligned, in C order, and of float64 or complex128. All but the last two functions release
the GIL, and stop when a signal's handler raises.
"""

from collections.abc import Callable, Sequence
from typing import Any

from bures._arrays import Array

# For each run of equal blocks: their number, their copies and their size.
Runs = Sequence[tuple[int, int, int]]
# tol, the gap to stop at, the round-off allowance, the ceiling, and max_iter.
# Without a ceiling, each record's bound is its own.
Settings = tuple[float, float, float, float | None, int]

def align(
    factors: Array,
    weights: Array,
    runs: Runs,
    shift: float,
    first_order: bool,
    in_units: bool,
    starts: Array | None,
    is_expendable: bool,
    traces: Array,
    settings: Settings,
    records: Array,
    points: Array,
    after_step: Callable[[], object] | None,
    threads: int,
    /,
    choice: tuple[int, int, bool] = (0, 0, False),
) -> None:
    """Drive an alignment, into `traces` and the arrays of a `Progress`.

    Expendable factors may be overwritten with other factors of the same matrices. `choice` has
    the kernel (1 for lanes, 2 for single matrices), the number of shards, and whether Newton's
    steps are matrix-free; by default the shape decides.
    """

def iterate(
    problem: Any,
    settings: Settings,
    records: Array,
    points: Array,
    after_step: Callable[[], object] | None,
    /,
) -> None:
    """Drive a `Problem` that is written in Python."""

def make_starts(runs: Runs, averages: Array, /) -> None:
    """Overwrite reduced matrices (problems, entries) with definite roots of norm one."""

def make_states(runs: Runs, points: Array, /) -> None:
    """Overwrite reduced factors (problems, entries) with the blocks of their states."""

def decompose_graded(matrices: Array, factors: Array, values: Array, /) -> None:
    """With matrix = V s U†: matrix ← V, factor ← factor U, values ← s, at any scale of columns."""

def diagonalise(matrices: Array, values: Array, /) -> None:
    """Overwrite Hermitian matrices with their eigenvectors, and `values` with theirs, ascending."""

def factor(matrices: Array, eps: float, trace_tolerance: float, out: Array, threads: int, /) -> int:
    """Factor into `out`. Returns the largest rank, or 0 if any matrix is not valid."""

def compare_pairs(
    a: Array, b: Array, indices: Array | None, distance: bool, out: Array, threads: int, /
) -> None:
    """Distances or fidelities of factors, at `indices` (2, n) or else one by one."""

def compare_all(a: Array, b: Array, upper: bool, out: Array, threads: int, /) -> None:
    """The distances of all pairs of factors, or of those above the diagonal."""

def round_off(size: int, eps: float, /) -> float:
    """The relative defect that is forgiven in input of the given precision."""

def instruction_sets() -> list[str]:
    """Those that this processor has and that were built, the best first."""

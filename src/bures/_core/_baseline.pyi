"""The functions of python/module.cpp, which every instruction set's module has.

Arrays are aligned, in C order, and of float64 or complex128. Functions that can take long release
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

def align_at_once(
    matrices: Array,
    weights: Array | None,
    recipe: tuple[Runs, Sequence[int], float, bool, float, Settings],
    matrix: Array,
    /,
    choice: tuple[int, int, bool] = (0, 0, False),
) -> tuple[float, float, int, float, float, bytes] | None:
    """Check, factor and solve one problem, into `matrix`; None if it needs more.

    The recipe has the runs, the order of the rows (or none), the tolerance of a state's trace (or
    zero), whether the matrices must be definite, the shift and the settings. The result has the
    value attained, the bound, the steps, the unrest, the trace and the point.
    """

def compare_at_once(a: Array, b: Array, distance: bool, /) -> tuple[float, float] | None:
    """The distance or fidelity of two matrices, and the first's trace; None if they need more."""

def saddle(
    factors: Array,
    leader: Runs,
    follower: Runs,
    power: float,
    shift: float,
    starts: Array | None,
    replies: Array,
    settings: Settings,
    records: Array,
    points: Array,
    after_step: Callable[[], object] | None,
    threads: int,
    /,
) -> None:
    """Drive the saddle point of renyi/saddle.hpp, whose `Game` explains the arguments."""

def diamond_norms(
    matrices: Array,
    signs: Array | None,
    inputs: int,
    settings: Settings,
    records: Array,
    points: Array,
    after_step: Callable[[], object] | None,
    threads: int,
    /,
) -> None:
    """Of Hermitian Choi matrices, or of A diag(signs) A†. The points are factors of the inputs."""

def renyi_entropies(spectra: Array, order_less_one: float, out: Array, /) -> None:
    """In nats, of rows that need not sum to one."""

def iterate(
    problem: Any,
    settings: Settings,
    records: Array,
    points: Array,
    after_step: Callable[[], object] | None,
    /,
) -> None:
    """Drive a `Problem` that is written in Python."""

def make_states(runs: Runs, points: Array, /) -> None:
    """Overwrite reduced factors (problems, entries) with the blocks of their states."""

def decompose_graded(matrices: Array, factors: Array, values: Array, /) -> None:
    """With matrix = V s U†: matrix ← V, factor ← factor U, values ← s, at any scale of columns."""

def diagonalise(matrices: Array, values: Array, /) -> None:
    """Overwrite Hermitian matrices with their eigenvectors, and `values` with theirs, ascending."""

def factor(
    matrices: Array, eps: float, trace_tolerance: float, definite: bool, out: Array, threads: int, /
) -> int:
    """Factor into `out`. Returns the largest rank, or 0 if any matrix is not as demanded."""

def compare_pairs(
    a: Array, b: Array, indices: Array | None, distance: bool, out: Array, threads: int, /
) -> None:
    """Distances or fidelities of factors, at `indices` (2, n) or else one by one."""

def compare_all(a: Array, b: Array, upper: bool, out: Array, threads: int, /) -> None:
    """The distances of all pairs of factors, or of those above the diagonal."""

def round_off(size: int, eps: float, /) -> float:
    """The relative defect that is forgiven in input of the given precision."""

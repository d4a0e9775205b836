"""What it takes to time one solver on one case."""

from dataclasses import dataclass
from typing import Any

from bures_bench.problems._case import Case


@dataclass(frozen=True)
class Solver:
    """A Python function, or else a `command`. `rivals/__init__.py` explains the other fields."""

    name: str
    module: str = ""
    function: str = "solve"
    peer: str | None = None
    compiles: bool = False
    models: bool = False
    reads: tuple[str, ...] = ()
    command: dict[str, Any] | None = None  # As the config has it.


@dataclass(frozen=True)
class Job:
    case: Case
    solver: Solver
    options: dict[str, Any]  # Those that the user has fixed.
    sdp: dict[str, Any]
    seconds: float
    memory_mb: int
    threads: int
    repeats: int = 1
    time_eigh: bool = False
    first_call: bool = False
    skipped: str = ""  # The reason, if it is.

    @classmethod
    def of(cls, params: Any) -> "Job":
        """From a rule's `params`. They are plain values, since Snakemake compares only those."""
        return cls(Case(**params.case), Solver(**params.solver), **params.settings)

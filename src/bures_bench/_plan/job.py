"""A timed job: some samples of one case, for all of the experiment's solvers, on one machine."""

import json
import math
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from bures_bench._plan.roster import Solver
from bures_bench._problems.case import Case


@dataclass(frozen=True)
class Job:
    SETTINGS: ClassVar = ("seconds", "memory_mb", "threads", "repeats", "time_eigh", "first_call")

    experiment: str
    label: str
    case: Case
    samples: list[int]
    solvers: list[Solver]
    # For each solver, a hash of all that its rows depend on. Rows with the same key are reused.
    keys: dict[str, str]
    too_large: list[str]  # The solvers that are past their size limit.
    sdp: dict[str, Any]
    seconds: float
    memory_mb: int
    threads: int
    repeats: int
    time_eigh: bool
    first_call: bool

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Job":
        fields = json.loads(text)
        solvers = [Solver(**solver) for solver in fields["solvers"]]
        return cls(**fields | {"case": Case(**fields["case"]), "solvers": solvers})

    @property
    def worst_minutes(self) -> int:
        """The time if every solve runs into its limit, with a margin for warm-ups and scoring."""
        solves = len(self.solvers) * len(self.samples) * (self.repeats + 1)
        return 10 + math.ceil(solves * self.seconds / 60)

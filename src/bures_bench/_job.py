"""A timed job: some samples of one case, for all of the experiment's solvers, on one machine."""

import json
import math
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from bures_bench._case import Case
from bures_bench._roster import Solver


@dataclass(frozen=True)
class Job:
    SETTINGS: ClassVar = ("seconds", "memory_mb", "threads", "repeats", "up_to", "time_eigh")

    experiment: str
    label: str
    case: Case
    samples: list[int]
    solvers: list[Solver]
    sdp: dict[str, Any]
    seconds: float
    memory_mb: int
    threads: int
    repeats: int
    up_to: dict[str, int]
    time_eigh: bool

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

"""A timed job: some samples of one case, for all of the experiment's solvers, on one machine."""

import json
import math
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

from bures_bench._plan.roster import Solver
from bures_bench._problems.case import Case
from bures_bench._problems.scoring import Scorer

_TUNING_SOLVES = 30  # At the time limit. Most trials are cut off long before it.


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
    tuning_keys: dict[str, str]  # The same for its choice of options.
    options: dict[str, dict[str, Any]]  # Those that the user has fixed.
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

    def scorer(self, sample: int, seed: int | None = None) -> Scorer:
        case = self.case if seed is None else replace(self.case, seed=seed)
        try:
            instance, planted = case.draw(sample)
            return Scorer(replace(instance, sdp=self.sdp), planted)
        except ValueError as error:
            raise SystemExit(f"experiment {self.experiment}, case {self.label}: {error}") from None

    @property
    def worst_minutes(self) -> int:
        """The time if every solve runs into its limit, with a margin for warm-ups and scoring."""
        solves = len(self.solvers) * len(self.samples) * (self.repeats + 1) + _TUNING_SOLVES
        return 10 + math.ceil(solves * self.seconds / 60)

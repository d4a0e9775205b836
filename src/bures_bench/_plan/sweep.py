"""A sweep as the Snakefile sees it: for the wildcards in a path, that job's inputs and params."""

import math
import os
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from bures_bench._plan.cases import cases_of
from bures_bench._plan.config import resolve, stored_file
from bures_bench._plan.layers import combine, is_edited, left_out
from bures_bench._plan.reading import Config, ConfigError
from bures_bench._plan.roster import find_solver
from bures_bench._plan.sources import dependencies, locate
from bures_bench._run.job import Job
from bures_bench._run.tuning import SEED
from bures_bench.problems._case import Case

_SETTINGS = "seconds", "memory_mb", "threads", "repeats", "time_eigh", "first_call"
_TUNING_SOLVES = 30  # At the time limit. Most trials are cut off long before it.
_STUDIES_READ = {"convergence": ("seed", "ensemble"), "clipping": ()}  # The others read the seed.


class RunKey(NamedTuple):
    """The wildcards of a timed job. A chunk is named by its first and last sample."""

    experiment: str
    case: str
    solver: str
    chunk: str


class Sweep:
    def __init__(self, config_file: str, overrides: Config) -> None:
        self.config = config = resolve(given := combine(config_file, overrides))
        self.name = config["name"] + "-edited" * is_edited(config)
        self.left_out = left_out(overrides, given)  # Experiments that are not in `run`.
        self.results = Path(config["output"]) / "results"
        self.cases = {n: cases_of(e, config["seed"]) for n, e in config["experiments"].items()}
        self._jobs = {
            (name, case_name, solver): self._job(experiment, case, solver)
            for name, experiment in config["experiments"].items()
            for case_name, (_, case) in self.cases[name].items()
            for solver in experiment["solvers"]
        }
        # The solvers of a chunk follow each other, so that the machine's pace is alike for them.
        self.runs = {run: place for place, run in enumerate(self._runs())}

    def _runs(self) -> Iterator[RunKey]:
        for name, experiment in self.config["experiments"].items():
            count, size = experiment["samples"], experiment["chunk"]
            chunks = [f"{first}-{min(first + size, count) - 1}" for first in range(0, count, size)]
            for case in self.cases[name]:
                yield from (RunKey(name, case, s, c) for c in chunks for s in experiment["solvers"])

    def _job(self, experiment: Config, case: Case, name: str) -> Job:
        solver = find_solver(name, case.problem, self.config["custom_solvers"])
        assert solver is not None
        skipped = (
            f"{solver.peer} is not installed" if solver.peer and not locate(solver.peer) else ""
        )
        try:
            if name in experiment["up_to"] and case.size() > experiment["up_to"][name]:
                skipped = "past the size that `up_to` allows it"
        except ValueError as error:
            raise ConfigError(["experiments"], str(error)) from None
        settings = {key: experiment[key] for key in _SETTINGS}
        sdp = {key: self.config["sdp"][key] for key in solver.reads}
        return Job(
            case, solver, experiment["options"].get(name, {}), sdp, **settings, skipped=skipped
        )

    def job(self, run: RunKey) -> Job:
        return self._jobs[run.experiment, run.case, run.solver]

    def label(self, run: RunKey) -> str:
        return self.cases[run.experiment][run.case][0]

    def samples(self, run: RunKey) -> list[int]:
        first, last = map(int, run.chunk.split("-"))
        return list(range(first, last + 1))

    def case(self, run: RunKey) -> dict[str, Any]:
        return asdict(self.cases[run.experiment][run.case][1])

    def tuning_case(self, run: RunKey) -> dict[str, Any]:
        """With another seed, so that no solver is tuned on the instances that time it."""
        case = self.job(run).case
        return asdict(replace(case, seed=SEED + (case.seed == SEED)))

    def solver(self, run: RunKey) -> dict[str, Any]:
        return asdict(self.job(run).solver)

    def tuning_settings(self, run: RunKey) -> dict[str, Any]:
        job = self.job(run)
        return {key: getattr(job, key) for key in ("options", "sdp", *_SETTINGS[:3])}

    def settings(self, run: RunKey) -> dict[str, Any]:
        return {key: v for key, v in vars(self.job(run)).items() if key not in ("case", "solver")}

    def is_tuned(self, run: RunKey) -> bool:
        """Whether the solver may have a grid of options."""
        job = self.job(run)
        if job.skipped or job.solver.command:
            return False
        has_grid = any(Path(file).match("_solving/grid.py") for file in self.solver_files(run))
        return has_grid or run.solver in self.config["custom_solvers"]

    def problem_files(self, run: RunKey) -> list[str]:
        """The problem's source, and the file of the user's own matrices."""
        case = self.cases[run.experiment][run.case][1]
        own = [str(stored_file(case.file))] if case.file else []
        return [*dependencies(f"bures_bench.problems.{case.problem}").files, *own]

    def solver_files(self, run: RunKey) -> list[str]:
        solver = self.job(run).solver
        if solver.command:  # Unlike Path.is_file, this takes a word that is too long for a name.
            return [word for word in solver.command["command"] if os.path.isfile(word)]  # noqa: PTH113
        return dependencies(solver.module).files

    def versions(self, run: RunKey) -> dict[str, str | None]:
        return dependencies(self.job(run).solver.module).versions

    def study(self, name: str) -> Config:
        read = {key: self.config[key] for key in _STUDIES_READ.get(name, ("seed",))}
        return read | self.config.get(name, {})

    def worst_minutes(self, run: RunKey) -> int:
        """The time if every solve runs into its limit, with a margin for warm-ups and scoring."""
        job = self.job(run)
        count = len(self.samples(run)) if hasattr(run, "chunk") else _TUNING_SOLVES
        start = job.solver.command["start_seconds"] if job.solver.command else 0
        return 10 + math.ceil(count * ((job.repeats + 1) * job.seconds + start) / 60)

    def memory_mb(self, run: RunKey) -> int:
        """The solver's limit, and room for the job's own instances."""
        return self.config["experiments"][run.experiment]["memory_mb"] + 2000

"""Everything that the workflow needs to know of a sweep: its jobs, its files and its name."""

import json
from dataclasses import dataclass
from pathlib import Path

from bures_bench._plan.config import resolve
from bures_bench._plan.job import Job
from bures_bench._plan.jobs import plan, plan_studies
from bures_bench._plan.layers import combine, is_edited, left_out
from bures_bench._plan.reading import Config
from bures_bench._plan.sources import digest
from bures_bench._storage import write_text


@dataclass(frozen=True)
class Sweep:
    config: Config
    jobs: dict[str, Job]  # By the names of their files.
    studies: dict[str, str]  # The same, with the argument of each.
    left_out: list[str]  # Experiments that are defined, but not in `run`.

    @classmethod
    def of(cls, overrides: Config) -> "Sweep":
        config = resolve(given := combine(overrides))
        return cls(config, plan(config), plan_studies(config), left_out(overrides, given))

    @property
    def results(self) -> Path:
        return Path(self.config["output"]) / "results"

    @property
    def run_files(self) -> list[str]:
        return [str(self.results / "runs" / f"{name}.csv") for name in self.jobs]

    @property
    def study_files(self) -> list[str]:
        return [str(self.results / "runs" / f"{name}.study") for name in self.studies]

    def write_listing(self) -> str:
        """Save what the sweep consists of, under a name that changes with it."""
        edited = "-edited" * is_edited(self.config)
        name = f"{self.config['name']}{edited} {digest([*self.jobs, *self.studies])[:6]}"
        files = {"parts": self.run_files, "studies": self.study_files}
        text = json.dumps({"config": self.config, "sweep": name} | files)
        path = Path(".snakemake/bures") / f"{digest(text)}.json"
        if not path.exists():
            write_text(path, text)
        return str(path)

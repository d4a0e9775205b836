"""Everything that the workflow needs to know of a sweep: its jobs, its files and its name."""

import json
from dataclasses import dataclass
from pathlib import Path

from bures_bench._plan.config import resolve
from bures_bench._plan.job import Job
from bures_bench._plan.jobs import plan, plan_studies
from bures_bench._plan.reading import Config, merged, read_config
from bures_bench._plan.sources import digest
from bures_bench._storage import HOME, write_text


@dataclass(frozen=True)
class Sweep:
    config: Config
    jobs: dict[str, Job]  # By the names of their files.
    studies: dict[str, str]  # The same, with the argument of each.

    @classmethod
    def of(cls, overrides: Config) -> "Sweep":
        """From what the command line gave, on top of config.yaml unless it is `standalone`."""
        if str(overrides.get("standalone")).lower() != "true":
            base = Path("config.yaml") if Path("config.yaml").exists() else HOME / "config.yaml"
            overrides = merged(read_config(base), overrides)
        config = resolve(overrides)
        return cls(config, plan(config), plan_studies(config))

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
        name = f"{self.config['name']} {digest([*self.jobs, *self.studies])[:6]}"
        files = {"parts": self.run_files, "studies": self.study_files}
        text = json.dumps({"config": self.config, "sweep": name} | files)
        path = Path(".snakemake/bures") / f"{digest(text)}.json"
        if not path.exists():
            write_text(path, text)
        return str(path)

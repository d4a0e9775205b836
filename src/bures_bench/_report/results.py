"""Loading a sweep's results, and writing their numbers and names for people."""

import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from bures_bench._report.looks import Look, looks_of
from bures_bench._storage import PRESETS, as_written
from bures_bench.problems import PROBLEMS, Problem

_TEXT = (
    "experiment", "case", "solver", "status", "problem", "ensemble", "host", "message", "node",
    "options", "sitting",
)  # fmt: skip
# Columns that earlier releases lack.
_ADDED = {"node": "", "tolerance": np.nan, "options": "", "sitting": ""}


def _read_csv(path: Path) -> pd.DataFrame:
    rows = pd.read_csv(path, dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=[""])
    return rows.assign(**{c: rows[c].fillna("").map(as_written) for c in _TEXT if c in rows})


def read_runs(path: Path) -> pd.DataFrame:
    runs = _read_csv(path)
    runs = runs.assign(**{name: value for name, value in _ADDED.items() if name not in runs})
    runs["solved"] = runs["status"] == "solved"
    runs["cut_off"] = runs["status"].isin(["timeout", "out_of_memory"])
    runs["failed"] = runs["status"].isin(["failed", "inaccurate"])
    # A run that was cut off would have taken at least its `seconds`.
    runs["timed"] = runs["solved"] | (runs["cut_off"] & runs["seconds"].notna())
    return runs


class Results:
    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)

    @classmethod
    def beside(cls, file: str) -> "Results":
        return cls(Path(file).parent)

    @cached_property
    def config(self) -> dict[str, Any]:
        return yaml.safe_load((self.folder / "config.yaml").read_text(encoding="utf-8"))

    @cached_property
    def runs(self) -> pd.DataFrame:
        return read_runs(self.folder / "runs.csv")

    @cached_property
    def machine(self) -> dict[str, Any]:
        return json.loads((self.folder / "machine.json").read_text(encoding="utf-8"))

    @property
    def sweep(self) -> str:
        return self.machine.get("sweep", "")

    @property
    def stamp(self) -> str:
        """The sweep's name for figures and tables, unless the config leaves it off."""
        return self.sweep if self.config["style"]["stamp"] else ""

    @cached_property
    def looks(self) -> dict[str, Look]:
        return looks_of(self.config)

    def label(self, solver: str) -> str:
        return self.looks[solver].label if solver in self.looks else solver

    @cached_property
    def cases(self) -> dict[str, str]:
        """The label of each case."""
        pairs = self.runs[["case", "ensemble"]].drop_duplicates().to_numpy()
        return {case: _case_label(case, ensemble) for case, ensemble in pairs}

    def case_alone(self, case: str) -> str:
        """Its label where no axis or heading says what a bare number is."""
        return f"d = {case}" if case.isdecimal() else self.cases[case]

    def problem(self, experiment: str) -> Problem:
        return PROBLEMS[self.config["experiments"][experiment]["problem"]]

    def baseline(self, runs: pd.DataFrame) -> str:
        """The solver that others are compared with: the config's, or else the first of these."""
        solvers, wanted = list(runs["solver"].unique()), self.config["style"]["baseline"]
        return solvers[0] if solvers and wanted not in solvers else wanted

    def attempted(self, *experiments: str) -> pd.DataFrame:
        """The rows at full accuracy that were not skipped, of the named experiments or of all."""
        runs = self.runs[(self.runs["status"] != "skipped") & self.runs["tolerance"].isna()]
        return runs[runs["experiment"].isin(experiments)] if experiments else runs

    def skipped(self, *experiments: str) -> list[str]:
        """For each solver and reason, a line on what was not run."""
        runs = self.runs[self.runs["status"] == "skipped"]
        runs = runs[runs["experiment"].isin(experiments)] if experiments else runs
        lines = []
        for (solver, reason), own in runs.groupby(["solver", "message"], sort=False):
            cases = own.groupby("experiment", sort=False)["case"].unique().items()
            where = "; ".join(f"{name} {', '.join(labels)}" for name, labels in cases)
            lines.append(f"{self.label(solver)}: {counted(len(own), 'run')} ({where}): {reason}")
        return lines

    def by_tolerance(self, experiment: str) -> pd.DataFrame:
        """The rows of an experiment that varies the tolerance."""
        return self.runs[
            (self.runs["status"] != "skipped") & (self.runs["experiment"] == experiment)
        ]

    def conditions(self, name: str) -> str:
        experiment = self.config["experiments"][name]
        threads = f"{experiment['threads']} thread" + "s" * (experiment["threads"] > 1)
        return f"{threads}, {'first call' if experiment.get('first_call') else 'warm'}"

    @cached_property
    def node_warning(self) -> list[str]:
        names = self._varying("node", ["experiment"])
        return [f"The times of {names} come from several kinds of node."] if names else []

    @cached_property
    def sitting_warning(self) -> list[str]:
        """A sitting is one start of the workflow. A machine's pace can change between them."""
        instance = ["experiment", "case", "sample"]
        if not (names := self._varying("sitting", instance) or self._varying("host", instance)):
            return []
        preset = self.sweep.split()[0]
        flags = f" --preset {preset}" if preset in PRESETS.keys() - {"paper", "starter"} else ""
        return [
            f"In {names}, the solvers were timed in different starts of the pipeline, and the "
            "machine's speed may have changed in between. "
            f"To time them together, run: bures-bench{flags} --forcerun generate"
        ]

    def _varying(self, column: str, within: list[str]) -> str:
        """The experiments in which a column varies among the rows that agree in `within`."""
        runs = self.runs[self.runs["status"] != "skipped"]
        counts = runs.groupby(within)[column].transform("nunique")
        return ", ".join(runs.loc[counts > 1, "experiment"].unique())

    def table(self, name: str) -> pd.DataFrame:
        return _read_csv(self.folder / "tables" / f"{name}.csv")

    def study(self, name: str) -> pd.DataFrame | None:
        """None if this sweep did not run the study, whatever an earlier one left behind."""
        ran = name in self.config["studies"]
        return pd.read_csv(self.folder / "studies" / f"{name}.csv") if ran else None


def of_equal_sides(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the cases such as 2 x 8, whose `dimension` is only that of B."""
    return runs[~runs["case"].str.match(r"\d+ x \d+(?! x|\d)")]


def _case_label(case: str, ensemble: str) -> str:
    """Says what each number is. One number alone is left to the axis or the column's heading."""
    if not ensemble:  # A file or a data set has its own name.
        return case
    label = re.sub(r"^(\d+) x (\d+) x \d+", r"\1 matrices, d = \2", case)
    label = re.sub(r"^(\d+) (?!x |matrices)", r"d = \1 ", label)
    label = re.sub(r" (e|alpha)=", r", \1 = ", label)
    return label.replace(f" {ensemble}", f", {ensemble_label(ensemble)}")


def ensemble_label(name: str) -> str:
    proper = {"hilbert_schmidt": "Hilbert–Schmidt", "bures": "Bures", "wishart": "Wishart"}
    return proper.get(name, name.replace("_", " ").replace("gauss", "Gauss").replace("ghz", "GHZ"))


def number(value: Any) -> str:
    """Three significant digits, without an exponent where that is short."""
    if pd.isna(value):
        return ""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 1000 <= abs(rounded) < 1e7 else f"{rounded:.3g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def at_least(value: Any, is_bound: Any) -> str:
    return ("≥ " if is_bound and pd.notna(value) else "") + number(value)

"""Loading a sweep's results, and the statistics that figures and tables share."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml

from bures_bench._storage import as_written

_TEXT = (
    "experiment",
    "case",
    "solver",
    "status",
    "problem",
    "ensemble",
    "host",
    "message",
    "node",
    "options",
)
_ADDED = {"node": "", "tolerance": np.nan, "options": ""}  # Columns that earlier releases lack.


def read_runs(path: Path) -> pd.DataFrame:
    runs = pd.read_csv(path, dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=[""])
    runs = runs.assign(**{name: value for name, value in _ADDED.items() if name not in runs})
    for column in _TEXT:
        runs[column] = runs[column].fillna("").map(as_written)
    runs["solved"] = runs["status"] == "solved"
    runs["cut_off"] = runs["status"].isin(["timeout", "out_of_memory"])
    runs["failed"] = runs["status"].isin(["failed", "inaccurate"])
    # A run that was cut off would have taken at least its `seconds`.
    runs["timed"] = runs["solved"] | (runs["cut_off"] & runs["seconds"].notna())
    return runs


@dataclass
class Results:
    folder: Path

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
            lines.append(f"{solver}: {counted(len(own), 'run')} ({where}): {reason}")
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

    def node_warning(self) -> str:
        kinds = self.runs.groupby("experiment", sort=False)["node"].nunique()
        if kinds.max() <= 1:
            return ""
        return (
            f"The rows of {', '.join(kinds.index[kinds > 1])} come from several kinds of node. "
            "Each ratio compares runs on one kind, but medians and sizes do not."
        )

    def study(self, name: str) -> pd.DataFrame | None:
        """None if this sweep did not run the study, whatever an earlier one left behind."""
        ran = name in self.config["studies"]
        return pd.read_csv(self.folder / "studies" / f"{name}.csv") if ran else None


class Ratio(NamedTuple):
    """A geometric mean of time ratios over common instances, with a 95% bootstrap interval."""

    mean: float
    low: float
    high: float
    instances: int
    cut_off: int

    def __str__(self) -> str:
        return at_least(self.mean, self.cut_off)


def paired(runs: pd.DataFrame, first: str, second: str, *, timed: bool = True) -> pd.DataFrame:
    """One row for each instance on which both ran, or were `timed`; columns end in _1 and _2."""
    key = ["experiment", "case", "sample"]
    runs = runs[[*key, "solver", "seconds", "extra_mb", "solved", "cut_off", "timed"]]
    one, two = (
        runs[(runs["timed"] | (not timed)) & (runs["solver"] == name)] for name in (first, second)
    )
    return one.merge(two, on=key, suffixes=("_1", "_2"))


def time_ratio(runs: pd.DataFrame, rival: str, base: str) -> Ratio | None:
    """How many times longer `rival` takes than `base`, where `base` solved the instance."""
    pairs = paired(runs, rival, base)
    pairs = pairs[pairs["solved_2"]]
    if pairs.empty:
        return None
    logs = np.log(pairs["seconds_1"] / pairs["seconds_2"]).to_numpy()
    draws = np.random.default_rng(0).choice(logs, (2000, len(logs))).mean(axis=1)
    low, high = np.exp(np.quantile(draws, [0.025, 0.975])) if len(logs) > 1 else (np.nan, np.nan)
    return Ratio(float(np.exp(logs.mean())), low, high, len(logs), int(pairs["cut_off_1"].sum()))


def of_equal_sides(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the cases such as 2 x 8, whose `dimension` is only that of B."""
    return runs[~runs["case"].str.match(r"\d+ x \d+(?! x|\d)")]


def base_solver(runs: pd.DataFrame) -> str:
    """The one that others are compared with: ours, or else the first."""
    solvers = list(runs["solver"].unique())
    return solvers[0] if solvers and "accelerated" not in solvers else "accelerated"


def fastest_rival(
    runs: pd.DataFrame, base: str, rivals: Iterable[str], *, or_cut_off: bool = False
) -> tuple[str, Ratio] | None:
    """The fastest of the rivals that solved an instance, or were at least timed."""
    able = set(runs.loc[runs["timed" if or_cut_off else "solved"], "solver"]) - {base}
    ratios = [
        (name, ratio) for name in rivals if name in able and (ratio := time_ratio(runs, name, base))
    ]
    return min(ratios, key=lambda pair: pair[1].mean, default=None)


def beats(runs: pd.DataFrame, first: str, second: str) -> bool | None:
    """Whether `first` is faster on most instances that either solved; None if there are none."""
    pairs = paired(runs, first, second)
    pairs = pairs[pairs["solved_1"] | pairs["solved_2"]]
    wins = pairs["solved_1"] & (pairs["cut_off_2"] | (pairs["seconds_1"] < pairs["seconds_2"]))
    return None if pairs.empty else bool(wins.mean() > 0.5)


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

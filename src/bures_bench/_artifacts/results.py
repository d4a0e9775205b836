"""Loading a sweep's results, and the statistics that figures and tables share."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml

_TEXT = ("experiment", "case", "solver", "status", "problem", "ensemble", "host", "message")


def read_runs(path: Path) -> pd.DataFrame:
    runs = pd.read_csv(path, dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=[""])
    runs = runs.fillna(dict.fromkeys(_TEXT, ""))
    runs["solved"] = runs["status"] == "solved"
    runs["cut_off"] = runs["status"].isin(["timeout", "out_of_memory"])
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

    def attempted(self, *experiments: str) -> pd.DataFrame:
        """The rows that were not skipped, of the named experiments or of all."""
        runs = self.runs[self.runs["status"] != "skipped"]
        return runs[runs["experiment"].isin(experiments)] if experiments else runs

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


def paired(runs: pd.DataFrame, first: str, second: str) -> pd.DataFrame:
    """One row for each instance on which both were timed; columns end in _1 and _2."""
    one, two = (runs[runs["timed"] & (runs["solver"] == name)] for name in (first, second))
    return one.merge(two, on=["experiment", "case", "sample"], suffixes=("_1", "_2"))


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


def at_least(value: Any, is_bound: Any) -> str:
    return ("≥ " if is_bound and pd.notna(value) else "") + number(value)

"""Figures that the paper does not have."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bures_bench._artifacts.results import Results
from bures_bench._artifacts.style import look, panels, shared_legend

_FAMILIES = {
    "one_small": ("(a) One small eigenvalue", "Condition number"),
    "half_small": ("(b) Half of them small", "Condition number"),
    "rank": ("(c) Singular", "Rank"),
}
_SWEEPS = {
    "scaling_dimension": ("Barycenter, by size", "dimension", "Dimension"),
    "scaling_count": ("Barycenter, by count", "matrices", "Matrices"),
    "scaling_entropy": ("Max-conditional entropy", "dimension", "Subsystem dimension"),
}


def steps(results: Results) -> Figure:
    counts = results.study("conditioning")
    assert counts is not None
    figure, (row,) = panels(1, 3, 2.9, sharey=True)
    for axes, (family, (title, label)) in zip(row, _FAMILIES.items(), strict=True):
        own = counts[counts["family"] == family]
        for solver, rows in own.groupby("solver"):
            levels = rows.groupby("level")["steps"]
            axes.plot(levels.median(), **look(solver).line())
            axes.fill_between(
                levels.min().index,
                levels.min(),
                levels.max(),
                color=look(solver).color,
                alpha=0.13,
                linewidth=0,
            )
        axes.set(
            title=f"{title}\n{own['cut_off'].sum()} of {len(own)} cut off",
            xlabel=label,
            xscale="linear" if family == "rank" else "log",
            yscale="log",
        )
    row[0].set_ylabel("Steps to an error of $10^{-9}$")
    shared_legend(figure)
    return figure


def profiles(results: Results) -> Figure:
    """Dolan-Moré profiles, over the instances that all of a panel's solvers attempted."""
    groups = _comparable_groups(results.attempted())
    columns = min(3, max(1, len(groups)))
    rows = max(1, math.ceil(len(groups) / columns))
    figure, grid = panels(rows, columns, 0.9 + 1.9 * rows, sharey=True)
    for axes, (name, runs) in zip(grid.flat, groups.items(), strict=False):
        times = runs.assign(seconds=runs["seconds"].where(runs["solved"])).pivot(
            index=["case", "sample"], columns="solver", values="seconds"
        )
        ratios = times.div(times.min(axis=1), axis=0)
        edge = 2 * np.nanmax(ratios.to_numpy(), initial=5)
        for solver in runs["solver"].unique():
            reached = np.sort(ratios[solver].dropna())
            shares = np.arange(len(reached) + 1) / len(ratios)
            style = look(solver).line(markevery=[-1])
            axes.step([1, *reached, edge], [*shares, shares[-1]], where="post", **style)
        title = f"{name}\n{len(ratios)} instances, {runs['cut_off'].sum()} runs cut off"
        axes.set(xscale="log", ylim=(-0.04, 1.04))
        axes.set_title(title, fontsize=8.5)
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    for axes in grid.flat[len(groups) :]:
        axes.set_axis_off()
    for axes in grid[:, 0]:
        axes.set_ylabel("Share solved")
    for axes in grid.flat[max(0, len(groups) - columns) : len(groups)]:
        axes.set_xlabel("Time over the fastest's")
    shared_legend(figure)
    return figure


def _comparable_groups(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each experiment, the rows of the solvers that attempted every one of its instances."""
    groups = {}
    for name, own in runs.groupby("experiment", sort=False):
        counts = own.groupby("solver")["sample"].transform("size")
        complete = own[counts == counts.max()]
        if complete["solver"].nunique() > 1:
            groups[name] = complete
    return groups


def scaling(results: Results) -> Figure:
    names = [name for name in _SWEEPS if name in results.config["run"]]
    figure, grid = panels(2, len(names), 5.2)
    for name, (top, bottom) in zip(names, grid.T, strict=True):
        title, column, label = _SWEEPS[name]
        runs = results.attempted(name, "scaling_large" if name == "scaling_entropy" else name)
        for axes, measure in (top, "seconds"), (bottom, "extra_mb"):
            _sweep(axes, runs[runs["timed"]], column, measure)
            axes.set(xscale="log", yscale="log", ymargin=0.1)
            if column == "dimension":
                axes.set_xticks(sizes := sorted(runs[column].unique()), map(str, sizes))
                axes.set_xticks([], minor=True)
        top.set_title(f"{title}\n{runs['cut_off'].sum()} cut off, {(~runs['timed']).sum()} failed")
        bottom.set_xlabel(label)
    grid[0, 0].set_ylabel("Solve time (s)")
    grid[1, 0].set_ylabel("Memory over idle (MB)")
    shared_legend(figure)
    return figure


def _sweep(axes: Any, runs: pd.DataFrame, column: str, measure: str) -> None:
    for solver, own in runs.groupby("solver", sort=False):
        sizes = own.groupby(column)
        medians = sizes[measure].median().clip(lower=0.1 if measure == "extra_mb" else 0)
        axes.plot(medians, **look(solver).line())
        for size, value in medians[sizes["cut_off"].any()].dropna().items():
            axes.annotate("↑", (size, value), ha="center", va="bottom", color=look(solver).color)

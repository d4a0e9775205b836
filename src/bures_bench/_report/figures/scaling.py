"""Time and memory against size."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from bures_bench._report.figures.style import finish, line, panels
from bures_bench._report.results import Results


def scaling(results: Results, *names: str) -> Figure:
    figure, grid = panels(results, 2, len(names), 5.2)
    for name, (top, bottom) in zip(names, grid.T, strict=True):
        runs = results.attempted(name)
        is_by_size = runs["dimension"].nunique() > 1
        column, label = ("dimension", "Dimension") if is_by_size else ("matrices", "Matrices")
        for axes, measure in (top, "seconds"), (bottom, "extra_mb"):
            _sweep(axes, runs[runs["timed"]], column, measure, results)
            axes.set(xscale="log", yscale="log", ymargin=0.1)
            if column == "dimension":
                axes.set_xticks(sizes := sorted(runs[column].unique()), map(str, sizes))
                axes.set_xticks([], minor=True)
        top.set_title(f"{name}\n{runs['cut_off'].sum()} cut off, {runs['failed'].sum()} failed")
        bottom.set_xlabel(label)
    grid[0, 0].set_ylabel("Solve time (s)")
    grid[1, 0].set_ylabel("Added memory (MB)")
    return finish(figure, results, *names)


def _sweep(axes: Any, runs: pd.DataFrame, column: str, measure: str, results: Results) -> None:
    for solver, own in runs.groupby("solver", sort=False):
        sizes = own.groupby(column)
        medians = sizes[measure].median().clip(lower=0.1 if measure == "extra_mb" else 0)
        axes.plot(medians, **line(results, solver))
        color = results.looks[solver].color
        for size, value in medians[sizes["cut_off"].any()].dropna().items():
            axes.annotate("↑", (size, value), ha="center", va="bottom", color=color)

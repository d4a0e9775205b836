"""Figure 1 of the paper, a whisker plot of solve times; and the same plot for any experiment."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bures_bench._report import selection
from bures_bench._report.figures.style import finish, line, panels, text
from bures_bench._report.results import Results, counted


def figure_1(results: Results) -> Figure:
    if not (chosen := selection.runtime_panels(results.config)):
        raise SystemExit("No experiment in `run` has the key `figure: 1a` or `figure: 1b`.")
    titles = [f"({panel}) {results.problem(names[0]).title}" for panel, names in chosen.items()]
    return _figure(results, dict(zip(titles, chosen.values(), strict=True)))


def experiment(results: Results, name: str) -> Figure:
    return _figure(results, {f"{results.problem(name).title}, {results.conditions(name)}": [name]})


def _figure(results: Results, experiments: dict[str, list[str]]) -> Figure:
    """Each title has a panel. There, a solver's runs are of the first experiment that has it."""
    figure, (row,) = panels(results, 1, len(experiments), 3.4, wide=True, sharey=True)
    times = []
    for (title, (first, *others)), axes in zip(experiments.items(), row, strict=True):
        runs = results.attempted(first)
        for more in map(results.attempted, others):
            runs = pd.concat([runs, more[~more["solver"].isin(runs["solver"])]])
        _whiskers(axes, runs, results)
        times.append(runs.loc[runs["timed"], "seconds"])

        lost = runs["failed"].sum()
        skipped = results.runs.query("experiment == @first and status == 'skipped'")
        status = f"{counted(len(runs), 'run')}, {runs['cut_off'].sum()} cut off"
        status += f", {lost} failed or inaccurate" if lost else ""
        status += f", {len(skipped):,} skipped" if len(skipped) else ""
        axes.set(title=f"{title}\n{status}", yscale="log")
        label = "Subsystem dimension" if results.problem(first).bipartite else "Dimension"
        axes.set_xlabel(label if runs["case"].str.isdecimal().all() else "Case")
    seconds = pd.concat(times)
    row[0].set_ylabel("Solve time (s)")
    row[0].set_ylim((seconds.min() / 1.6, seconds.max() * 2.5) if len(seconds) else (0.1, 10))
    return finish(figure, results, *(name for names in experiments.values() for name in names))


def _whiskers(axes: Any, runs: pd.DataFrame, results: Results) -> None:
    by_size = runs.sort_values("dimension", kind="stable")
    cases, solvers = list(by_size["case"].unique()), list(runs["solver"].unique())
    width = min(0.84 / max(1, len(solvers)), 0.06 * max(1, len(cases)))
    for (case, solver), own in runs[runs["timed"]].groupby(["case", "solver"], sort=False):
        color = results.looks[solver].color
        x = cases.index(case) + (solvers.index(solver) - (len(solvers) - 1) / 2) * width
        least, low, median, high, most = np.quantile(own["seconds"], [0, 0.25, 0.5, 0.75, 1])
        axes.plot([x, x], [least, most], color=color, linewidth=0.8, marker="_", linestyle="-")
        axes.bar(x, high - low, 0.86 * width, low, color=color, edgecolor=color, lw=0.4, zorder=2)
        marker = line(results, solver, linestyle="", markerfacecolor="white", markersize=3.6)
        axes.plot(x, median, **marker, zorder=3)
        if cut_off := own["cut_off"].sum():
            above = {
                "xytext": (0, 3),
                "textcoords": "offset points",
                "ha": "center",
                "va": "bottom",
            }
            axes.annotate(f"↑{cut_off}", (x, most), fontsize=7, color=color, **above)
    room = max(6, 80 // max(1, len(cases)))
    labels = [textwrap.fill(results.cases[c], room, max_lines=3, placeholder="…") for c in cases]
    axes.set_xticks(range(len(cases)), map(text, labels))
    axes.set_xlim(-0.5, max(1, len(cases)) - 0.5)
    for edge in range(1, len(cases)):
        axes.axvline(edge - 0.5, color="#f0f0f0", linewidth=0.8, zorder=0)
    axes.grid(False, axis="x")

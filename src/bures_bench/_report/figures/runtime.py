"""The paper's whisker plot of solve times, for its own two problems and for any experiment."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bures_bench._problems.kinds import PROBLEMS
from bures_bench._report import selection
from bures_bench._report.figures.style import Look, looks, note_skipped, panels, shared_legend, text
from bures_bench._report.results import Results, counted

_TITLES = {"entropy": "Max-conditional entropy", "coherence": "Fidelity of coherence"}


def runtime(results: Results) -> Figure:
    chosen = selection.runtime_panels(results.config).items()
    titles = {
        name: f"({n}) {_TITLES[problem]}" for n, (problem, name) in zip("ab", chosen, strict=False)
    }
    return _figure(results, titles, with_printed=True)


def experiment(results: Results, name: str) -> Figure:
    problem = results.config["experiments"][name]["problem"]
    return _figure(results, {name: f"{name}: {problem}, {results.conditions(name)}"})


def _figure(results: Results, titles: dict[str, str], *, with_printed: bool = False) -> Figure:
    figure, grid = panels(1, len(titles), 3.4, wide=True, sharey=True)
    times = []
    for (name, title), axes in zip(titles.items(), grid[0], strict=True):
        runs = results.attempted(name)
        if with_printed:  # It is too slow for the same number of states, so it runs apart.
            others = results.attempted(*selection.on_same_states(results.config, name), name)
            is_new = others["solver"].isin({*selection.PRINTED_SDPS} - {*runs["solver"]})
            runs = pd.concat([runs, others[is_new]])
        _whiskers(axes, runs, looks(results))
        times.append(runs.loc[runs["timed"], "seconds"])
        lost = runs["failed"].sum()
        status = f"{counted(len(runs), 'run')}, {runs['cut_off'].sum()} cut off"
        status += f", {lost} failed or inaccurate" if lost else ""
        skipped = results.runs.query("experiment == @name and status == 'skipped'")
        status += f", {len(skipped):,} skipped" if len(skipped) else ""
        is_bipartite = PROBLEMS[results.config["experiments"][name]["problem"]].bipartite
        label = "Subsystem dimension" if is_bipartite else "Dimension"
        axes.set(title=f"{title}\n{status}", yscale="log")
        axes.set_xlabel(label if runs["case"].str.isdecimal().all() else "Case")
    grid[0, 0].set_ylabel("Solve time (s)")
    seconds = pd.concat(times)
    grid[0, 0].set_ylim((seconds.min() / 1.6, seconds.max() * 2.5) if len(seconds) else (0.1, 10))
    shared_legend(figure)
    note_skipped(figure, results.skipped(*titles))
    return figure


def _whiskers(axes: Any, runs: pd.DataFrame, look: dict[str, Look]) -> None:
    by_size = runs.sort_values("dimension", kind="stable")
    cases, solvers = list(by_size["case"].unique()), list(runs["solver"].unique())
    width = min(0.84 / max(1, len(solvers)), 0.06 * max(1, len(cases)))
    for (case, solver), own in runs[runs["timed"]].groupby(["case", "solver"], sort=False):
        style = look[solver]
        x = cases.index(case) + (solvers.index(solver) - (len(solvers) - 1) / 2) * width
        least, low, median, high, most = np.quantile(own["seconds"], [0, 0.25, 0.5, 0.75, 1])
        axes.plot([x, x], [least, most], color=style.color, linewidth=0.8, marker="_")
        axes.bar(
            x,
            high - low,
            0.86 * width,
            low,
            color=style.color,
            edgecolor=style.color,
            linewidth=0.4,
            zorder=2,
        )
        axes.plot(
            x, median, **style.line(linestyle="", markerfacecolor="white", markersize=3.6, zorder=3)
        )
        if cut_off := own["cut_off"].sum():
            axes.annotate(
                f"↑{cut_off}",
                (x, most),
                (0, 3),
                textcoords="offset points",
                ha="center",
                va="bottom",
                fontsize=7,
                color=style.color,
            )
    room = max(6, 80 // max(1, len(cases)))
    labels = [text(textwrap.fill(case, room, max_lines=3, placeholder="…")) for case in cases]
    axes.set_xticks(range(len(cases)), labels)
    axes.set_xlim(-0.5, max(1, len(cases)) - 0.5)
    for edge in range(1, len(cases)):
        axes.axvline(edge - 0.5, color="#f0f0f0", linewidth=0.8, zorder=0)
    axes.grid(False, axis="x")

"""The paper's two figures."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bures_bench._artifacts.results import Results
from bures_bench._artifacts.style import look, panels, shared_legend

_PANELS = {
    "entropy": ("Max-conditional entropy", "Subsystem dimension"),
    "coherence": ("Fidelity of coherence", "Dimension"),
}


def runtime(results: Results) -> Figure:
    names = [name for name in _PANELS if name in results.config["run"]]
    figure, grid = panels(1, len(names), 3.3, sharey=True)
    for letter, name, axes in zip("ab", names, grid[0], strict=False):
        runs = results.attempted(name)
        _whiskers(axes, runs)
        lost = (~runs["timed"]).sum()
        status = f"{len(runs):,} runs, {runs['cut_off'].sum()} cut off" + (
            f", {lost} failed" if lost else ""
        )
        axes.set(
            title=f"({letter}) {_PANELS[name][0]}\n{status}", xlabel=_PANELS[name][1], yscale="log"
        )
    grid[0, 0].set_ylabel("Solve time (s)")
    seconds = results.attempted(*names).query("timed")["seconds"]
    if len(seconds):
        grid[0, 0].set_ylim(seconds.min() / 1.6, seconds.max() * 2)
    shared_legend(figure)
    return figure


def _whiskers(axes: Any, runs: pd.DataFrame) -> None:
    by_size = runs.sort_values("dimension", kind="stable")
    cases, solvers = list(by_size["case"].unique()), list(runs["solver"].unique())
    width = 0.84 / max(1, len(solvers))
    for (case, solver), own in runs[runs["timed"]].groupby(["case", "solver"], sort=False):
        style = look(solver)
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
                f"↑{cut_off}", (x, most), ha="center", va="bottom", fontsize=7, color=style.color
            )
    axes.set_xticks(range(len(cases)), [case.replace("$", r"\$") for case in cases])
    axes.grid(False, axis="x")


def convergence(results: Results) -> Figure:
    steps, spec = results.study("convergence"), results.config["convergence"]
    assert steps is not None
    figure, ((left, right),) = panels(1, 2, 3.0)
    for solver, own in steps.groupby("solver", sort=False):
        style = look(solver).line(markevery=0.25)
        left.plot(own["step"] + 1, own["value"], **style)
        right.plot(own["step"] + 1, own["distance"].clip(lower=1e-16), **style)
    size = f"m = {spec['matrices']}, d = {spec['dimension']}"
    left.set(title=f"(a) Objective, {size}", ylabel=r"$\sum_j \omega_j\, B(X_j, S_n)^2$")
    left.ticklabel_format(axis="y", useOffset=False)
    right.set(title="(b) Distance from the optimum", ylabel="$B(S_n, T)$", yscale="log")
    for axes in left, right:
        axes.set(xscale="log", xlabel="Iteration $n + 1$")
    shared_legend(figure)
    return figure

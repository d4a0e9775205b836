"""Figures of steps, from the untimed studies."""

from matplotlib.figure import Figure

from bures_bench._report.figures.style import looks, panels, shared_legend
from bures_bench._report.results import Results

_FAMILIES = {
    "one_small": ("(a) One small eigenvalue", "Condition number"),
    "half_small": ("(b) Half of them small", "Condition number"),
    "rank": ("(c) Singular", "Rank"),
}


def convergence(results: Results) -> Figure:
    steps, spec = results.study("convergence"), results.config["convergence"]
    assert steps is not None
    figure, ((left, right),) = panels(1, 2, 3.0)
    for solver, own in steps.groupby("solver", sort=False):
        style = looks(results)[solver].line(markevery=0.25)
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


def steps(results: Results) -> Figure:
    counts = results.study("conditioning")
    assert counts is not None
    figure, (row,) = panels(1, 3, 2.9, sharey=True)
    for axes, (family, (title, label)) in zip(row, _FAMILIES.items(), strict=True):
        own = counts[counts["family"] == family]
        for solver, rows in own.groupby("solver"):
            levels = rows.groupby("level")["steps"]
            axes.plot(levels.median(), **looks(results)[solver].line())
            axes.fill_between(
                levels.min().index,
                levels.min(),
                levels.max(),
                color=looks(results)[solver].color,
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

"""Figure 2 of the paper: the objective at each step. `_studies/convergence.py` makes its data."""

from matplotlib.figure import Figure

from bures_bench._report.figures.style import finish, line, panels
from bures_bench._report.results import Results


def figure_2(results: Results) -> Figure:
    steps, spec = results.study("convergence"), results.config["convergence"]
    assert steps is not None
    figure, ((left, right),) = panels(results, 1, 2, 3.0)
    for solver, own in steps.groupby("solver", sort=False):
        style = line(results, solver, markevery=0.25)
        left.plot(own["step"] + 1, own["value"], **style)
        right.plot(own["step"] + 1, own["distance"].clip(lower=1e-16), **style)
    size = f"m = {spec['matrices']}, d = {spec['dimension']}"
    left.set(title=f"(a) Objective, {size}", ylabel=r"$\sum_j \omega_j\, B(X_j, S_n)^2$")
    left.ticklabel_format(axis="y", useOffset=False)
    right.set(title="(b) Distance from the optimum", ylabel="$B(S_n, T)$", yscale="log")
    for axes in left, right:
        axes.set(xscale="log", xlabel="Iteration $n + 1$")
    return finish(figure, results)

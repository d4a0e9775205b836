"""Error against time."""

from matplotlib.figure import Figure

from bures_bench._report.figures.style import looks, note_skipped, panels, shared_legend, text
from bures_bench._report.results import Results


def error_against_time(results: Results, name: str) -> Figure:
    runs, look = results.by_tolerance(name), looks(results)
    cases = list(runs.groupby("case", sort=False))
    columns = min(3, max(1, len(cases)))
    rows = max(1, -(-len(cases) // columns))
    figure, grid = panels(rows, columns, 1.2 + 3 * rows, wide=True, sharey=True)
    for axes, (case, own) in zip(grid.flat, cases, strict=False):
        answered = own[own["error"].notna()]
        for solver, points in answered.groupby("solver", sort=False):
            medians = points.groupby("tolerance")[["seconds", "error"]].median()
            axes.plot(medians["seconds"], medians["error"].clip(lower=1e-16), **look[solver].line())
        missing = f"{len(own) - len(answered)} of {len(own)} runs gave no answer"
        axes.set(title=f"{name}, case {text(case)}\n{missing}", xlabel="Solve time (s)")
        if len(answered):
            axes.set(xscale="log", yscale="log")
    for axes in grid.flat[len(cases) :]:
        axes.set_axis_off()
    for axes in grid[:, 0]:
        axes.set_ylabel("Error in the value")
    shared_legend(figure)
    note_skipped(figure, results.skipped(name))
    return figure

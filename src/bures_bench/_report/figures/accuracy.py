"""Error against time."""

from matplotlib.figure import Figure

from bures_bench._report.figures.style import finish, line, panels, text
from bures_bench._report.results import Results


def error_against_time(results: Results, name: str) -> Figure:
    cases = list(results.by_tolerance(name).groupby("case", sort=False))
    columns = min(3, max(1, len(cases)))
    rows = max(1, -(-len(cases) // columns))
    figure, grid = panels(results, rows, columns, 1.2 + 3 * rows, wide=True, sharey=True)
    for axes, (case, own) in zip(grid.flat, cases, strict=False):
        answered = own[own["error"].notna()]
        for solver, points in answered.groupby("solver", sort=False):
            medians = points.groupby("tolerance")[["seconds", "error"]].median()
            errors = medians["error"].clip(lower=1e-16)
            axes.plot(medians["seconds"], errors, **line(results, solver))
        share = f"{len(answered)} of {len(own)} runs gave an answer"
        axes.set(title=f"{text(results.case_alone(case))}\n{share}", xlabel="Solve time (s)")
        if len(answered):
            axes.set(xscale="log", yscale="log")
    for axes in grid.flat[len(cases) :]:
        axes.set_axis_off()
    for axes in grid[:, 0]:
        axes.set_ylabel("Error in the value")
    return finish(figure, results, name)

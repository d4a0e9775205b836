"""What all figures share: their look, their legend, and saving them."""

import math
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from bures_bench._report.results import Results
from bures_bench._storage import replacing

TEXT_WIDTH = 6.8  # Inches. Each panel of a row is about a journal's column wide, or less.

_SETTINGS: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def line(results: Results, solver: str, **changes: Any) -> dict[str, Any]:
    """The keywords that plot a solver. `finish` puts its label in the legend."""
    return results.looks[solver]._asdict() | {"label": solver} | changes


def text(users: str) -> str:
    """Matplotlib would read dollar signs as mathematics."""
    return users.replace("$", r"\$")


def panels(
    results: Results, rows: int, columns: int, height: float, *, wide: bool = False, **options: Any
) -> tuple[Figure, Any]:
    """Of a stylesheet's figure size, only the width counts. The height follows the content."""
    size = {"figure.figsize": (TEXT_WIDTH if wide or columns > 1 else 4.6, height)}
    mpl.rcParams.update(_SETTINGS | size)
    if stylesheet := results.config["style"]["stylesheet"]:
        mpl.rcParams.update(mpl.rc_params_from_file(stylesheet, use_default_template=False))
    mpl.rcParams["text.usetex"] = False  # LaTeX would run a label as code.
    figure = Figure(figsize=(mpl.rcParams["figure.figsize"][0], height))
    figure.set_layout_engine("constrained", rect=(0, 0.08 / height, 1, 1 - 0.08 / height))
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def finish(figure: Figure, results: Results, *experiments: str) -> Figure:
    """Add the legend, a note on what these experiments skipped, and the stamp."""
    _add_legend(figure, results)
    if experiments and (skipped := results.skipped(*experiments)):
        _add_note(figure, [f"Skipped {line}" for line in skipped])
    if results.stamp:
        figure.text(
            1, 0, f"sweep {results.stamp}", ha="right", va="bottom", size=5, color="#777777"
        )
    for axes in figure.axes:
        for axis in axes.xaxis, axes.yaxis:
            if axis.get_scale() == "log" and isinstance(axis.get_major_formatter(), LogFormatter):
                _tidy_log_ticks(axis, is_plain=not results.config["style"]["stylesheet"])
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)
    return figure


def save(figure: Figure, results: Results, paths: Iterable[str | Path]) -> None:
    for path in map(Path, paths):
        title = f"{path.stem}, sweep {results.stamp}" if results.stamp else path.stem
        undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(path.suffix, {})
        with replacing(path) as partial:
            figure.savefig(partial, metadata={"Title": title} | undated)


def _tidy_log_ticks(axis: Any, *, is_plain: bool) -> None:
    low, high = axis.get_view_interval()
    axis.set_minor_formatter(NullFormatter())  # Their labels would overprint.
    if high < 20 * low:  # Too few powers of ten for a scale.
        axis.set_major_locator(LogLocator(subs=(1, 3) if high > 9 * low else (1, 2, 5)))
        if high < 4 * low:
            axis.set_major_locator(MaxNLocator(2))
        axis.set_major_formatter(lambda value, _: f"{value:g}")
    elif high > 100 * low:
        axis.set_minor_locator(NullLocator())  # They would be most of the time to draw.
        if is_plain:  # Typesetting takes longer than all else, but other fonts lack these digits.
            axis.set_major_formatter(
                lambda value, _: "10" + str(round(math.log10(value))).translate(_RAISED)
            )


def _add_legend(figure: Figure, results: Results) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, solvers = axes.get_legend_handles_labels()
        entries.update(zip(solvers, handles, strict=True))
    labels = [text(results.label(solver)) for solver in entries]
    for columns in range(min(len(entries), 4), 0, -1):
        legend = figure.legend(
            entries.values(), labels, loc="outside lower center", ncols=columns, handlelength=3
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def _add_note(figure: Figure, lines: list[str]) -> None:
    """In room that is added at the figure's foot."""
    width, height = figure.get_size_inches()
    note = "\n".join(
        textwrap.fill(line, int(17 * width), max_lines=3, placeholder=" …") for line in lines
    )
    room = 0.14 + 0.125 * (1 + note.count("\n"))
    figure.set_size_inches(width, height + room)
    # The layout keeps no room for a legend that has been moved.
    legends = sum(
        legend.get_window_extent().height / figure.dpi + 0.08 for legend in figure.legends
    )
    share = (room + legends + 0.08) / (height + room)
    figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, room / (height + room), 1, 1))
    figure.text(0.01, 0.1 / (height + room), text(note), va="bottom", fontsize=7)

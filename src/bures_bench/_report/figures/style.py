"""What all figures share: their look, their legend, and saving them."""

import math
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import LogFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from bures_bench._report.formulas import has_formula, written
from bures_bench._report.results import Results
from bures_bench._storage.writing import replacing

TEXT_WIDTH = 6.8  # Inches. Each panel of a row is about a journal's column wide, or less.
_NARROWEST_PANEL = 2.2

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
    """Matplotlib would read any dollar signs as mathematics."""
    return written(users, lambda words: words.replace("$", r"\$"))


def panels(
    results: Results,
    count: int,
    height: float,
    *,
    most_in_a_row: int = 3,
    wide: bool = False,
    **options: Any,
) -> tuple[Figure, list[Any]]:
    """In as many rows of this height as the figure's width calls for."""
    style = results.config["style"]
    size = {"figure.figsize": (TEXT_WIDTH if wide or count > 1 else 4.6, height)}
    mpl.rcParams.update(_SETTINGS | size)
    if style["stylesheet"]:  # Of its figure size, only the width counts.
        mpl.rcParams.update(
            mpl.rc_params_from_file(style["stylesheet"], use_default_template=False)
        )
    mpl.rcParams["text.usetex"] = False  # LaTeX would run a label as code.
    width = style["width"] or mpl.rcParams["figure.figsize"][0]
    columns = max(1, min(count, most_in_a_row, int(width / _NARROWEST_PANEL)))
    rows = math.ceil(max(1, count) / columns)
    height *= rows * (0.8 if width < 2 * _NARROWEST_PANEL and count > 1 else 1)
    figure = Figure(figsize=(width, height), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for axes in grid[count:]:
        axes.set_axis_off()
    return figure, grid[:count]


def set_title(axes: Any, results: Results, title: str, counts: str = "") -> None:
    """Without titles, each of several panels keeps its letter, for a caption to refer to."""
    style, grid = results.config["style"], axes.figure.axes
    letter = f"({chr(ord('a') + grid.index(axes) % 26)})" if len(grid) > 1 else ""
    lines = [text(title) if style["titles"] else letter, counts if style["counts"] else ""]
    axes.set_title("\n".join(filter(None, lines)))


def set_ylabels(figure: Figure, label: str) -> None:
    for axes in figure.axes:
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(label)


def finish(figure: Figure, results: Results, *experiments: str) -> Figure:
    """Below the panels go the legend, a note on what these experiments skipped, and the stamp."""
    (width, height), foot = figure.get_size_inches(), []
    if results.stamp:
        small = {"ha": "right", "va": "bottom", "size": 5, "color": "#777777"}
        foot.append(figure.text(1, 0, f"sweep {results.stamp}", **small))  # type: ignore[arg-type]
    if experiments and results.config["style"]["counts"] and results.skipped(*experiments):
        lines = (_filled(f"Skipped {x}", int(17 * width)) for x in results.skipped(*experiments))
        foot.append(figure.text(0.01, 0, text("\n".join(lines)), va="bottom", fontsize=7))
    foot += _legend(figure, results)
    heights = [artist.get_window_extent().height / figure.dpi + 0.03 for artist in foot]
    edges = np.cumsum([0, *heights]) / (height + sum(heights))
    figure.set_size_inches(width, height + sum(heights))
    for artist, edge in zip(foot, edges, strict=False):
        if isinstance(artist, Text):
            artist.set_y(edge)
        else:
            artist.set_bbox_to_anchor((0, edge, 1, 1))

    for axes in figure.axes:
        for axis in axes.xaxis, axes.yaxis:
            if axis.get_scale() == "log" and isinstance(axis.get_major_formatter(), LogFormatter):
                _tidy_log_ticks(axis, is_plain=not results.config["style"]["stylesheet"])
    engine = ConstrainedLayoutEngine(rect=(0, edges[-1], 1, 1 - edges[-1]))
    figure.set_layout_engine(engine)
    engine.execute(figure)
    if [axes for axes in figure.axes if _wrap_title(axes)]:
        engine.execute(figure)
    figure.set_layout_engine(None)
    for axes in figure.axes:
        if axes.get_xscale() == "log":
            _hide_crowded_labels(axes)
    return figure


def _filled(line: str, room: int) -> str:
    return line if has_formula(line) else textwrap.fill(line, room, max_lines=3, placeholder=" …")


def _wrap_title(axes: Any) -> bool:
    """Returns whether it was wider than its panel."""
    lines = axes.get_title().split("\n")
    room = longest = max(map(len, lines))
    while room > 8 and axes.title.get_window_extent().width > axes.get_window_extent().width:
        room -= 2
        axes.title.set_text("\n".join(_filled(line, room) for line in lines))
    return room < longest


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


def _hide_crowded_labels(axes: Any) -> None:
    """A sweep's sizes can be close together on a logarithmic axis. The largest keeps its label."""
    edge, gap = math.inf, 0.04 * axes.figure.dpi
    for label in reversed(axes.get_xticklabels()):
        box = label.get_window_extent()
        if box.x1 + gap > edge:
            label.set_visible(False)
        else:
            edge = box.x0


def _legend(figure: Figure, results: Results) -> list[Any]:
    """With as many columns as fit."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, solvers = axes.get_legend_handles_labels()
        entries.update(zip(solvers, handles, strict=True))
    room = int(12 * figure.get_figwidth())
    labels = [text(_filled(results.label(solver), room)) for solver in entries]
    spacing = {"handlelength": 2.6, "columnspacing": 1.2, "borderaxespad": 0}
    for columns in range(min(len(entries), 4), 0, -1):
        legend = figure.legend(
            entries.values(), labels, loc="lower center", ncols=columns, **spacing
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return [legend]
        legend.remove()
    return []

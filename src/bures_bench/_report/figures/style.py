"""One look for all figures. Solvers differ in marker and line as well as in colour."""

import itertools
import textwrap
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure

from bures_bench._report.results import Results


class Look(NamedTuple):
    label: str
    color: str
    marker: str
    linestyle: Any

    def line(self, **changes: Any) -> dict[str, Any]:
        return self._asdict() | changes


# Okabe and Ito's palette, with a deeper red.
_LOOKS = {
    "accelerated": Look("accelerated (ours)", "#000000", "o", "-"),
    "fixed_point": Look("fixed point", "#D7301F", "s", "--"),
    "sdp": Look("SDP, CVXPY", "#0072B2", "^", "-."),
    "sdp_direct": Look("SDP, direct", "#009E73", "d", (0, (4, 1, 1, 1))),
    "sdp_printed": Look("printed SDP, CVXPY", "#56B4E9", "v", ":"),
    "qics": Look("QICS", "#E69F00", "h", (0, (5, 1))),
    "qics_printed": Look("printed SDP, QICS", "#B8A100", "H", (0, (2, 1))),
    "rgd": Look("RGD", "#1B3A8C", "D", (0, (5, 1))),
    "pgd": Look("PGD", "#CC79A7", "P", (0, (1, 1))),
    "clipped": Look("clipped", "#F4876B", "p", (0, (3, 2))),
    "mirror": Look("mirror descent", "#7F7F7F", "<", (0, (2, 2))),
    "lbfgs": Look("L-BFGS", "#8C510A", ">", (0, (6, 1, 1, 1))),
    "pot": Look("POT", "#8FB032", "X", (0, (3, 1, 1, 1, 1, 1))),
    "pyriemann": Look("pyRiemann", "#6A51A3", "*", (0, (6, 2))),
    "pyriemann_regularised": Look("pyRiemann, regularised", "#A99BD1", "*", (0, (2, 2))),
    "ott": Look("ott-jax", "#56B4E9", "8", ":"),
    "toqito": Look("toqito", "#CC79A7", "p", (0, (1, 1))),
    "formula": Look("unchecked formula", "#D7301F", "s", "--"),
    "qutip": Look("QuTiP", "#0072B2", "^", "-."),
    "qiskit": Look("Qiskit", "#009E73", "d", ":"),
}
# For the user's solvers: bright colours that no built-in one has.
_OWN_COLOURS = ("#FF00B4", "#66C400", "#00C2D1", "#7B00FF", "#FF6A00", "#00561B", "#8A0045")

TEXT_WIDTH = 6.8  # Inches. Each panel of a row is about a journal's column wide, or less.


def looks(results: Results) -> dict[str, Look]:
    own = zip(
        results.config["custom_solvers"], itertools.cycle(_OWN_COLOURS), itertools.cycle("XP*D8")
    )
    return _LOOKS | {
        name: Look(f"{name} (yours)", colour, marker, "-") for name, colour, marker in own
    }


def text(users: str) -> str:
    """Matplotlib would read dollar signs as mathematics."""
    return users.replace("$", r"\$")


def panels(
    rows: int, columns: int, height: float, *, wide: bool = False, **options: Any
) -> tuple[Figure, Any]:
    mpl.rcParams.update(
        {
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
        }
    )
    figure = Figure(figsize=(TEXT_WIDTH if wide or columns > 1 else 4.6, height))
    figure.set_layout_engine("constrained", rect=(0, 0.08 / height, 1, 1 - 0.08 / height))
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def shared_legend(figure: Figure) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    for columns in range(min(len(entries), 4), 0, -1):
        legend = figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=columns,
            handlelength=3,
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def note_skipped(figure: Figure, lines: list[str]) -> None:
    """Say what is missing from a figure, in room that is added at its foot."""
    if not lines:
        return
    width, height = figure.get_size_inches()
    wrapped = [
        textwrap.fill(f"Skipped {line}", int(17 * width), max_lines=3, placeholder=" …")
        for line in lines
    ]
    note = "\n".join(wrapped)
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

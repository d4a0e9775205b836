"""One look for all figures. Solvers differ in marker and line as well as in colour."""

import zlib
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure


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
    "sdp": Look("SDP, whitened", "#0072B2", "^", "-."),
    "sdp_printed": Look("SDP, as printed", "#56B4E9", "v", ":"),
    "rgd": Look("RGD", "#009E73", "D", (0, (5, 1))),
    "pgd": Look("PGD", "#CC79A7", "P", (0, (1, 1))),
    "pot": Look("POT", "#E69F00", "X", (0, (3, 1, 1, 1, 1, 1))),
    "pyriemann": Look("pyRiemann", "#6A51A3", "*", (0, (6, 2))),
    "qics": Look("QICS", "#009E73", "h", (0, (5, 1))),
    "toqito": Look("toqito", "#CC79A7", "p", (0, (1, 1))),
}

TEXT_WIDTH = 6.8  # Inches. Each panel of a row is about a journal's column wide, or less.


def look(solver: str) -> Look:
    choice = zlib.crc32(solver.encode())
    grey = ("#555555", "#888888", "#8C510A")[choice % 3]
    return _LOOKS.get(solver, Look(solver, grey, "<>d8H"[choice % 5], (0, (2 + choice % 4, 2))))


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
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
    figure = Figure(figsize=(TEXT_WIDTH if columns > 1 else 4.6, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def shared_legend(figure: Figure) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        columns = min(len(entries), 4 if figure.get_figwidth() == TEXT_WIDTH else 2)
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=columns,
            handlelength=3,
        )

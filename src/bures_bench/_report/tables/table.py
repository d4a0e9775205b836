"""A table, and writing it as CSV, Markdown, LaTeX and HTML with its text left as text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from bures_bench._report.results import Results, ensemble_label, number
from bures_bench._report.tables.latex import latex_table
from bures_bench._storage import inert, write_text

STYLE = (Path(__file__).parent / "style.css").read_text(encoding="utf-8")
CUT_OFF_NOTE = "A run that was cut off counts with the time it had used, so ≥ marks a lower bound."


@dataclass
class Table:
    title: str
    note: str
    data: pd.DataFrame  # What the CSV holds.
    shown: pd.DataFrame | None = None  # What people read, if it is laid out differently.
    stamp: str = ""

    def save(self, results: Results, paths: Iterable[Path]) -> None:
        """The CSV keeps the names of the config. The other forms have labels in their place."""
        frame = self.data if self.shown is None else self.shown
        labels: dict[str, Any] = {"solver": results.label, "fastest_rival": results.label}
        labels |= {"case": results.cases.__getitem__, "ensemble": ensemble_label}
        shown = frame.assign(**{c: frame[c].map(labels[c]) for c in labels if c in frame})
        note = " ".join([self.note, *results.node_warning])
        stamp = f" Sweep {results.stamp}." if results.stamp else ""
        table = replace(self, shown=shown, note=note, stamp=stamp)
        csv, md, tex, html = paths
        data = self.data.assign(sweep=results.sweep).map(inert)
        write_text(csv, data.to_csv(index=False, lineterminator="\n"))
        write_text(md, table.md())
        write_text(tex, latex_table(tex.stem, self.title, table.cells(), note, stamp))
        write_text(html, table.html())

    def cells(self) -> list[list[str]]:
        """The header and the rows."""
        frame = self.data if self.shown is None else self.shown
        # The columns of the CSV are in lower case, with underscores. A label is left as it is.
        header = [name.replace("_", " ") if name in self.data else name for name in frame]
        return [header, *([_cell(value) for value in row] for row in frame.itertuples(index=False))]

    def md(self) -> str:
        header, *rows = ([_markdown(cell) for cell in row] for row in self.cells())
        lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
        footer = _markdown(self.note + self.stamp)
        return "\n".join([f"**{_markdown(self.title)}**", "", *lines, "", footer, ""])

    def html(self) -> str:
        """The results page takes all from the heading on."""
        title, (header, *rows) = escape(self.title), self.cells()
        head = "".join(f"<th><button>{escape(name)}</button></th>" for name in header)
        body = "".join(f"<tr>{''.join(map(_html_cell, header, row))}</tr>\n" for row in rows)
        return (
            f'<!doctype html><meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>'
            f'<h3>{title}</h3><div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n'
            f'{body}</tbody></table></div><p class="note">{escape(self.note)}'
            f'<span class="stamp">{escape(self.stamp)}</span></p>\n'
        )


def badge(verdict: str, text: str) -> str:
    return f'<span class="badge {escape(verdict.replace(" ", "-"))}">{escape(text)}</span>'


def _html_cell(column: str, text: str) -> str:
    if column == "verdict":
        return f"<td>{badge(text, text)}</td>"
    return (
        f'<td class="prose">{escape(text)}</td>' if len(text) > 32 else f"<td>{escape(text)}</td>"
    )


def _cell(value: Any) -> str:
    text = number(value) if isinstance(value, float) or value is None else str(value)
    return " ".join(text.split())


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*|<\[\]&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

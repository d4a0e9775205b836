"""A table, and writing it as CSV, Markdown, LaTeX and HTML with its text left as text."""

import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from bures_bench._report.results import number
from bures_bench._report.tables.latex import latex_table
from bures_bench._storage import inert

STYLE = (Path(__file__).parent / "style.css").read_text(encoding="utf-8")


@dataclass
class Table:
    title: str
    note: str
    data: pd.DataFrame  # What the CSV holds.
    shown: pd.DataFrame | None = None  # What people read, if it is laid out differently.
    sweep: str = ""

    def cells(self) -> list[list[str]]:
        """The header and the rows."""
        frame = self.data if self.shown is None else self.shown
        header = [str(name).replace("_", " ") for name in frame.columns]
        return [header, *([_cell(value) for value in row] for row in frame.itertuples(index=False))]

    @property
    def footer(self) -> str:
        return f"{self.note} Sweep {self.sweep}." if self.sweep else self.note

    def csv(self) -> str:
        data = self.data.assign(sweep=self.sweep)
        return data.map(inert).to_csv(index=False, lineterminator="\n")

    def md(self) -> str:
        header, *rows = ([_markdown(cell) for cell in row] for row in self.cells())
        lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
        return "\n".join(
            [f"**{_markdown(self.title)}**", "", *lines, "", _markdown(self.footer), ""]
        )

    def tex(self) -> str:
        return latex_table(self.title, self.cells(), self.footer)

    def fragment(self, note: str | None = None) -> str:
        header, *rows = self.cells()
        head = "".join(f"<th><button>{escape(name)}</button></th>" for name in header)
        body = "".join(f"<tr>{''.join(map(_html_cell, header, row))}</tr>\n" for row in rows)
        return (
            f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody>'
            f'</table></div><p class="note">{escape(note or self.note)}</p>'
        )

    def html(self) -> str:
        title = escape(self.title)
        return (
            f'<!doctype html><meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>'
            f"<h3>{title}</h3>{self.fragment(self.footer)}\n"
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

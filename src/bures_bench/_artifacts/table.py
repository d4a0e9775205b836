"""A table, and writing it as CSV, Markdown, LaTeX and HTML with its text left as text."""

import html
import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bures_bench._artifacts.results import number
from bures_bench._storage import inert

_TEX = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},
}
_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; margin: 1.5em; color: #1a1a1a; background: white }
table { border-collapse: collapse }
th, td { padding: .35em .7em; text-align: left; vertical-align: top; border-bottom: 1px solid #ddd }
th { border-bottom: 2px solid #444; position: sticky; top: 0; background: white }
td { overflow-wrap: break-word; max-width: 22em }
p { max-width: 60em }
"""


@dataclass
class Table:
    title: str
    note: str
    data: pd.DataFrame  # What the CSV holds.
    shown: pd.DataFrame | None = None  # What people read, if it is laid out differently.

    def cells(self) -> list[list[str]]:
        """The header and the rows."""
        frame = self.data if self.shown is None else self.shown
        header = [str(name).replace("_", " ") for name in frame.columns]
        return [header, *([_cell(value) for value in row] for row in frame.itertuples(index=False))]

    def csv(self) -> str:
        return self.data.map(inert).to_csv(index=False, lineterminator="\n")

    def md(self) -> str:
        header, *rows = ([_markdown(cell) for cell in row] for row in self.cells())
        lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
        return "\n".join([f"**{self.title}**", "", *lines, "", _markdown(self.note), ""])

    def tex(self) -> str:
        header, *rows = (" & ".join(map(_latex, row)) + r" \\" for row in self.cells())
        opening = rf"\begin{{tabular}}{{{'l' * len(self.cells()[0])}}}"
        body = [opening, r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}"]
        return "\n".join([f"% {self.title}. Needs booktabs.", f"% {self.note}", *body, ""])

    def html(self) -> str:
        rows = [
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
            for index, row in enumerate(self.cells())
            for tag in ["td" if index else "th"]
        ]
        title = html.escape(self.title)
        return (
            f'<!doctype html><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>'
            f"<h2>{title}</h2><p>{html.escape(self.note)}</p>\n<table>\n"
            + "".join(f"<tr>{row}</tr>\n" for row in rows)
            + "</table>\n"
        )


def _cell(value: Any) -> str:
    text = number(value) if isinstance(value, float) or value is None else str(value)
    return " ".join(text.split())


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*|<\[\]&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _latex(text: str) -> str:
    return "".join(_TEX.get(char, char) for char in text)

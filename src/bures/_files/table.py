"""A matrix or a vector from a table in text, without its titles and labels."""

import csv
import math
import re
from typing import NamedTuple

import numpy as np

from bures._arrays import Array
from bures._files.contents import Stored
from bures._files.headers import Row, strip_labels
from bures._files.numbers import (
    PAIRS,
    close_up_complex,
    decimal_mark,
    is_number,
    join_pairs,
    parse_number,
)


class TextOptions(NamedTuple):
    """What the user may say about a text file; None means to work it out."""

    decimal: str | None = None
    header: bool | None = None
    square: bool = True  # Whether anything but a vector has to be square.
    complex_pairs: bool = False
    samples: bool = False  # Whether the rows are samples, so that only the columns have labels.


def parse_table(text: str, options: TextOptions) -> Stored:
    lines = _content_lines(text)
    if not lines:
        raise ValueError("the file holds no numbers")
    delimiter = _delimiter([line for _, line in lines], options.decimal)
    square = options.square and not options.complex_pairs
    rows, labels = strip_labels(_rows(lines, delimiter), options.header, square, options.samples)
    mirrored = _missing_triangle(rows) if square else None
    if mirrored is not None:
        rows = [_filled(row, gaps) for row, gaps in zip(rows, mirrored, strict=True)]
    cells = [
        (f"line {row.line}, column {row.first_column + index}", cell)
        for row in rows
        for index, cell in enumerate(row.cells)
    ]
    decimal = options.decimal or decimal_mark(cells, delimiter)
    values = [_value(place, cell, decimal) for place, cell in cells]
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise ValueError(
                f"line {row.line} has {len(row.cells)} numbers, but line {rows[0].line} has {width}"
            )
    if square and len(rows) != width and min(len(rows), width) > 1:
        raise ValueError(
            f"lines {rows[0].line} to {rows[-1].line} make a table of {len(rows)} x {width}, "
            f"which is neither square nor a vector{_shape_hints(rows)}"
        )
    array = np.array(values).reshape(len(rows), width)
    if mirrored is not None:
        array = np.where(mirrored, array.conj().T, array)
    stored = Stored.of(array if array.imag.any() else array.real, labels)
    return stored if mirrored is None else stored._replace(change="its one triangle was mirrored")


def _missing_triangle(rows: list[Row]) -> Array | None:
    """Where the cells are empty, if that is just one side of the diagonal."""
    size = len(rows)
    if size < 2 or len(rows[-1].cells) != size or any(len(row.cells) > size for row in rows):
        return None
    empty = np.array(
        [[not c for c in row.cells] + [True] * (size - len(row.cells)) for row in rows]
    )
    below = np.tri(size, k=-1, dtype=bool)
    return empty if np.array_equal(empty, below) or np.array_equal(empty, below.T) else None


def _filled(row: Row, gaps: Array) -> Row:
    return row._replace(cells=["0" if gap else row.cells[i] for i, gap in enumerate(gaps)])


def _shape_hints(rows: list[Row]) -> str:
    width, hints = len(rows[0].cells), ""
    has_ids = all(row.cells[0].isdecimal() for row in rows)
    if any(n > 2 and math.isqrt(8 * n + 1) ** 2 == 8 * n + 1 for n in (width, width - has_ids)):
        hints += ". The rows look like packed triangles: unpack them into a stack (m, d, d)"
    if width in (2, 2 * len(rows)):
        hints += ". If real and imaginary parts alternate, pass --complex-pairs"
    return hints


def _value(place: str, cell: str, decimal: str) -> complex:
    value = parse_number(cell, decimal)
    if not cell:
        raise ValueError(
            f"{place}: the cell is empty (if it is the corner of labels, pass --header)"
        )
    if value is None:
        mark = f" with the decimal mark {decimal!r}" if is_number(cell) else ""
        raise ValueError(f"{place}: {cell[:40]!r} is not a number{mark}")
    if not np.isfinite(value):
        raise ValueError(f"{place}: {cell[:40]!r} is not finite")
    return value


def _content_lines(text: str) -> list[tuple[int, str]]:
    """Numbered lines, without blank ones, and with each complex number as one word."""
    if all(PAIRS.fullmatch(line) for line in text.split("\n") if line.strip()):
        text = join_pairs(text)
    lines = enumerate(text.split("\n"), start=1)
    return [(n, close_up_complex(line, printed=False)) for n, line in lines if line.strip(' \t,;"')]


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _delimiter(lines: list[str], decimal: str | None) -> str:
    """The delimiter under which most of the last lines' text reads as numbers."""

    def readable(delimiter: str) -> int:
        cells = (cell for line in lines[-5:] for cell in _split(line, delimiter))
        return sum(len(re.findall(r"\d", cell)) for cell in cells if is_number(cell))

    # The order breaks ties: a comma or a space can also stand inside a number.
    candidates = "\t;| " if decimal == "," and '"' not in lines[-1] else "\t;|, "
    present = [d for d in candidates if d == " " or any(d in line for line in lines[-5:])]
    return max(present, key=readable)


def _rows(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    """The cells, without the empty columns that a spreadsheet leaves on either side."""
    tables = [_split(line, delimiter) for _, line in lines]
    margin = min(next((i for i, cell in enumerate(cells) if cell), 0) for cells in tables)
    for cells in tables:
        while len(cells) > 1 and not cells[-1]:
            cells.pop()
    pairs = zip(lines, tables, strict=True)
    return [Row(number, margin + 1, cells[margin:]) for (number, _), cells in pairs]

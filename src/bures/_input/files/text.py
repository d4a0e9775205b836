"""A matrix or a vector from a table in text, without its titles and labels."""

import codecs
import csv
import re
from typing import NamedTuple

import numpy as np

from bures._arrays import Array
from bures._input.files.labels import Row, strip_labels
from bures._input.files.numbers import close_up_complex, decimal_mark, is_number, parse_number

_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009", "--   ", "\ufeff\u200b\x1a")


class TextOptions(NamedTuple):
    """What the user may say about a text file; None means to work it out."""

    decimal: str | None = None
    header: bool | None = None
    square: bool = True  # Whether anything but a vector has to be square.


def parse_text(data: bytes, options: TextOptions) -> Array:
    lines = _content_lines(_decode(data))
    if not lines:
        raise ValueError("the file holds no numbers")
    delimiter = _delimiter([line for _, line in lines], options.decimal)
    rows = strip_labels(_rows(lines, delimiter), options.header, options.square)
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
    if options.square and len(rows) != width and min(len(rows), width) > 1:
        raise ValueError(
            f"lines {rows[0].line} to {rows[-1].line} make a table of {len(rows)} x {width}, "
            "which is neither square nor a vector"
        )
    array = np.array(values).reshape(len(rows), width)
    return array if array.imag.any() else array.real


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


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data:
        even, odd = data[::2].count(0), data[1::2].count(0)
        if max(even, odd) < len(data) / 4 or min(even, odd) > len(data) / 40:
            raise ValueError("the file is neither text nor .npy, .npz or .mat")
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:  # Code pages differ only in what labels are made of.
        return data.decode("cp1252", errors="replace")


def _content_lines(text: str) -> list[tuple[int, str]]:
    """Numbered lines, without comments, blank lines, or the brackets of a printed array."""
    lines = []
    for number, line in enumerate(re.split(r"\r\n|\n|\r", text.translate(_LOOKALIKES)), start=1):
        bare = line.strip()
        if re.fullmatch(r"[\d.]+e[+-]?\d+ *\*", bare):
            raise ValueError(f"line {number}: {bare!r} scales a MATLAB display; use writematrix")
        # A spreadsheet's error value, such as #N/A, is no comment.
        if re.match(r"%|#(?![A-Z/0]+[!?,;\t]|[,;\t])|sep=.$", bare):
            continue
        parts = [line]
        if bracketed := re.fullmatch(r"(?=\[|.*\][,;]?$)[-+\d\s.,;eEij()\[\]]*", bare):
            parts = [part.strip("[], \t") for part in re.split(r";|\]\s*,?\s*\[", bare)]
        printed = bool(bracketed) and "j" in bare and "," not in bare
        parts = [close_up_complex(part, printed=printed) for part in parts]
        lines += [(number, part) for part in parts if part.strip(' \t,;"')]
    return lines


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

"""Arrays in brackets, as NumPy, Python, Mathematica, Julia, MATLAB and Octave print them."""

import re
from typing import Any

import numpy as np

from bures._arrays import Array
from bures._files.limits import require_shallow
from bures._files.numbers import close_up_complex, parse_number

# An optional `name =`, a constructor or a type, and then brackets that lead to a number.
_START = re.compile(
    r"^[ \t]*(?:[\w.]+ *= *)?(?:[\w.]+(?:\{[\w{}]+\})?\(?)?"
    r"(?=[\[{][\[{\s]{0,200}(?:[-+.\d(√]|I\b|nan|inf))",
    re.MULTILINE,
)
_ROW_LABEL = re.compile(r"\[\d+,?\] +[-\d]")  # R numbers its rows like that.
_END = re.compile(r"(?:[\s;,)]|\b[a-z_]+=(?:\([\d, ]*\)|[\w.'<>:]+))*+")
_WRAP_WIDTH = 45  # NumPy breaks a vector's lines only past about this many characters.


def find_brackets(text: str) -> int | None:
    """Where a bracketed array starts, if the text has one."""
    found = _START.search(text)
    return None if found is None or _ROW_LABEL.match(text, found.end()) else found.end()


def parse_brackets(text: str, start: int) -> Array:
    stack: list[list[Any]] = [[]]
    opened, position = False, start
    for bracket in re.compile(r"[\[\]{}]").finditer(text, start):
        between, is_opening = text[position : bracket.start()], bracket[0] in "[{"
        if opened and not is_opening:
            stack[-1] += _innermost(between, text, position, is_alone=len(stack) == 2)
        elif between.strip(" \t\r\n,;"):
            raise ValueError(f"{_place(text, position)}: {between.strip()[:40]!r} is out of place")
        if is_opening:
            stack.append([])
            require_shallow(len(stack))
        elif len(stack) == 1:
            raise ValueError(f"{_place(text, bracket.start())}: this bracket was never opened")
        else:
            closed = stack.pop()
            stack[-1].append(closed)
        opened, position = is_opening, bracket.end()
    if len(stack) > 1:
        raise ValueError("a bracket is never closed; the file may be cut short")
    if not _END.fullmatch(text, position):
        raise ValueError(
            f"{_place(text, position)}: {text[position:].strip()[:40]!r} follows the array"
        )
    return np.atleast_2d(to_array(stack[0][0] if len(stack[0]) == 1 else stack[0]))


def to_array(nested: Any) -> Array:
    try:
        array = np.array(nested, complex)
    except ValueError:
        raise ValueError("the rows do not all have the same length") from None
    if not np.isfinite(array).all():
        raise ValueError("the array has an entry that is not finite")
    return array if array.imag.any() else array.real


def _place(text: str, position: int) -> str:
    return f"line {text.count(chr(10), 0, position) + 1}"


def _innermost(body: str, text: str, position: int, *, is_alone: bool) -> list[Any]:
    """A vector, or the rows that semicolons or line ends divide it into."""
    if ";;" in body:
        raise ValueError(f"{_place(text, position)}: save a Julia stack as .npy or JSON")

    def number(cell: str) -> complex:
        value = 1j if cell == "I" else parse_number(cell, ".")
        if value is None:
            hint = "; the array was printed only in part" if cell in ("...", "…") else ""
            raise ValueError(f"{_place(text, position)}: {cell[:40]!r} is not a number{hint}")
        return value

    def cells(row: str) -> list[complex]:
        if "," in row:
            return [number(_closed(cell)) for cell in row.strip().removesuffix(",").split(",")]
        return [number(cell) for cell in close_up_complex(row, printed="j" in row).split()]

    body = ",".join(part.strip() for part in body.split(","))
    rows = [row for row in re.split(r"[;\n]" if is_alone else ";", body) if row.strip()]
    table = [cells(row.replace("\n", " ")) for row in rows]
    may_be_wrapped = len(rows) > 1 and not re.search("[;,i]", body) and len(rows[0]) > _WRAP_WIDTH
    if may_be_wrapped and {len(row) for row in table} == {len(table)}:
        raise ValueError(
            "this could be a matrix, or a vector that NumPy has wrapped; "
            "end a matrix's rows with semicolons, or put a vector on one line"
        )
    return [x for row in table for x in row] if may_be_wrapped or len(table) == 1 else table


def _closed(cell: str) -> str:
    """Spaces may stand inside a number, but not between two."""
    return re.sub(r"(?<![\d.]) | (?![\d.])", "", " ".join(cell.split())).replace(" ", " _")

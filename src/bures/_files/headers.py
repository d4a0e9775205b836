"""Telling a table's titles, header row and index column from its numbers."""

import re
from typing import NamedTuple

from bures._files.numbers import is_number

_MISSING = re.compile(r"|n/?a|null|none|-+|\?|#.+", re.IGNORECASE)
_TIME = r"\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|UTC|[+-]\d\d:?\d\d)?"
_DAY = (
    r"\d{4}-\d\d|\d{4}-?Q\d|\d{4}([-/.]\d\d?){2}"
    r"|\d\d?([-/.]\d\d?[-/.]|[-/. ][A-Za-z]{3,9}[-/. ])\d\d(\d\d)?"
)
_DATE = re.compile(rf"({_DAY})([ T]{_TIME})?|{_TIME}")
_SUMMARY = re.compile(r"((grand )?totals?|sum|mean|average):?", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    first_column: int
    cells: list[str]


def strip_labels(
    rows: list[Row], header: bool | None, square: bool, samples: bool
) -> tuple[list[Row], list[str]]:
    """The rows of numbers, and their names. What may be a damaged number is never dropped."""
    named_rows = len(rows[-1].cells) > 1 and all(
        _is_word(row.cells[0]) or _DATE.fullmatch(row.cells[0]) for row in rows[-2:]
    )
    start = 0
    while start < len(rows) and _is_title(rows[start], rows[-1], named_rows):
        start += 1
    if start == len(rows):
        raise ValueError(f"line {rows[0].line}: {rows[0].cells[0][:40]!r} is not a number")
    titles, rows = rows[:start], rows[start:]
    _require_no_table(titles, rows, header)
    if samples and header is None and not titles and _counts(rows[0].cells):
        raise ValueError(
            f"line {rows[0].line}: these numbers could be pandas' header or the first sample; "
            "say which with --header or --no-header"
        )

    if len(rows) > 1 and (
        _has_numeric_header(rows, bool(titles), square) if header is None else header and not titles
    ):
        titles, rows = [rows[0]], rows[1:]
    names = titles[-1].cells if titles else []
    index, width = [row.cells[0] for row in rows], len(rows[-1].cells)
    blank_corner = len(names) == width > 1 and not names[0]
    extra_column = (
        square and width == len(rows) + 1 > 2 and (_counts(index) or names[-len(index) :] == index)
    )
    counted_vector = square and len(names) == width == 2 < len(rows) and _counts(index)
    has_index = named_rows or blank_corner or extra_column or counted_vector
    columns = width - has_index
    if len(rows) == columns == 1 and has_index:
        raise ValueError(f"line {rows[0].line}: this is text with one number, not a table")
    # That the rest is square shows that no row is missing from it. A vector shows nothing.
    if not header and not len(rows) == columns > 1:
        for row in titles:
            if _may_be_data(row.cells[0]):
                raise ValueError(
                    f"line {row.line}: {row.cells[0][:40]!r} is not a number; "
                    "if the line is a title, pass --header"
                )
    if not has_index:
        return rows, names if len(names) == width and all(map(_is_word, names)) else []
    for row in rows if named_rows and not blank_corner else []:
        if _may_be_data(name := row.cells[0]) and not (name.isalnum() or _DATE.fullmatch(name)):
            raise ValueError(f"line {row.line}: {name[:40]!r} stands among the rows' names")

    if sorted(names[-len(index) :]) == sorted(index) and names[-len(index) :] != index:
        raise ValueError(f"line {titles[-1].line}: the columns are not in the order of the rows")
    numbers = [Row(row.line, row.first_column + 1, row.cells[1:]) for row in rows]
    if samples:
        for row in rows:
            if _SUMMARY.fullmatch(name := row.cells[0]):
                raise ValueError(
                    f"line {row.line}: the row {name!r} looks like a summary, not a sample; "
                    "remove it, or give it another name"
                )
        names = names[-columns:]
        return numbers, names if len(names) == columns and all(map(_is_word, names)) else []
    return numbers, index if named_rows else []


def _require_no_table(titles: list[Row], rows: list[Row], header: bool | None) -> None:
    """A line that ends in a row of numbers is no title, whatever stands before them."""
    held = [row for row in titles if len(row.cells) > 2 and all(map(is_number, row.cells[-2:]))]
    if len(held) > bool(header):
        first, second = (
            f"lines {own[0].line} to {own[-1].line}" if own[1:] else f"line {own[0].line}"
            for own in (held, rows)
        )
        advice = "keep one in the file" if held[1:] else "if the first is a title, pass --header"
        raise ValueError(f"there are two tables of numbers, on {first} and on {second}; {advice}")


def _is_word(cell: str) -> bool:
    return not is_number(cell) and not _MISSING.fullmatch(cell) and cell[0] not in "0123456789+-."


def _may_be_data(cell: str) -> bool:
    """Whether it starts like a number or a formula. Julia's `3-element Vector` is a title."""
    start = r"(?!\d+(×\d|-element))([-+.(]*[\d√]|[-+(]*(sqrt|exp|cos|sin|pi|π|i|e)($|[\[(*/^]))"
    return bool(re.match(start, cell, re.IGNORECASE))


def _is_title(row: Row, last: Row, named_rows: bool) -> bool:
    if not any(map(is_number, row.cells)):
        return len(row.cells) != len(last.cells) or not all(map(_MISSING.fullmatch, row.cells))
    if not _is_word(row.cells[0]):
        return False
    if len(row.cells) != len(last.cells):
        return not named_rows or not all(map(is_number, row.cells[1:]))
    return (
        not named_rows
        and len(row.cells) == 2
        and row.cells[1].isdecimal()
        and not _counts(row.cells[1:])
    )


def _counts(cells: list[str]) -> bool:
    """Whether the cells count from 0 or 1, or are the bit strings of a basis."""
    count = len(cells)
    bits = [format(i, f"0{len(cells[0])}b") for i in range(count)] if count else []
    return cells in ([str(i) for i in range(count)], [str(i + 1) for i in range(count)], bits)


def _has_numeric_header(rows: list[Row], titled: bool, square: bool) -> bool:
    """Whether the first row is labels such as pandas' 0, 1, 2."""
    first, body = rows[0].cells, rows[1:]
    index, width = [row.cells[0] for row in body], len(body[-1].cells)
    if width == 1:
        if first == ["0"] and not titled:
            raise ValueError(
                f"line {rows[0].line}: this 0 could be pandas' header or the vector's first entry; "
                "say which with --header or --no-header"
            )
        return False
    # Other numbers could be labels too, but a symmetric matrix with a damaged corner looks alike.
    if len(first) == width and (not first[0] or _is_word(first[0])):
        return _counts(first[1:]) and (_counts(index) or (not first[0] and _is_word(index[0])))
    return square and len(first) == len(body) and _counts(first)

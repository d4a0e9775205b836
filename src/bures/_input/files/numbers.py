"""Real and complex numbers as NumPy, MATLAB, pandas and spreadsheets spell them."""

import re
from collections.abc import Iterable

_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_SPACED_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?")
_SPACED_SIGN = re.compile(r"(?<=[\d.]) *([+-])( *)(?=[\d.,]+(?:[eE][+-]?\d+)?[ij](?!\w))")


def close_up_complex(line: str, *, printed: bool) -> str:
    """`0.1 - 0.3i` as one word. `0.1 -0.3j` is two numbers, except where NumPy `printed` it."""
    return _SPACED_SIGN.sub(lambda found: found[1] if printed or found[2] else found[0], line)


def parse_number(cell: str, decimal: str) -> complex | None:
    """The number in a cell, given the decimal mark; None if there is none."""
    other = "," if decimal == "." else "."
    if _SPACED_GROUPS.fullmatch(cell):
        cell = re.sub("[ '’]", "", cell)
    if other in cell:
        if not _GROUPED[decimal].fullmatch(cell):
            return None
        cell = cell.replace(other, "")
    # A bare "i" or "j" is a label. Parentheses around a real number can mean a negative one.
    if (
        "_" in cell
        or cell.lower() in ("i", "j")
        or (cell[:1] == "(" and cell[-2:] not in ("j)", "i)"))
    ):
        return None
    try:
        return complex(re.sub(r"i(?=\)?$)", "j", cell.replace(",", ".").replace("+-", "-")))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def decimal_mark(cells: Iterable[tuple[str, str]], delimiter: str) -> str:
    """The decimal mark that the cells, each given with its place, leave no doubt about."""
    doubtful = None
    for place, cell in cells:
        point, comma = parse_number(cell, "."), parse_number(cell, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
        if doubtful is None and ("." in cell or "," in cell) and point is not None:
            doubtful = place, cell
    if doubtful is None:
        return "."
    place, cell = doubtful
    usual = "," if delimiter == ";" else "."
    if usual not in cell:
        raise ValueError(
            f"{place}: {cell!r} could have a decimal mark or a thousands separator; "
            "say which mark the file uses with --decimal"
        )
    return usual

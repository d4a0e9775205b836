"""LaTeX tables that fit the text block of an `article` page."""

import math
import re
import unicodedata

_ESCAPES = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "_": r"\_\allowbreak{}",
    "/": r"/\allowbreak{}",
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"\\{char}" for char in "&%$#{}"},
    **{char: f"{{{char}}}" for char in "[]*"},
}
_TEXT_WIDTH, _GAP = 345, 6  # Points.
# For each size of type: a generous width of a character, and the lines on a page.
_SIZES = {r"\footnotesize": (4.7, 45), r"\scriptsize": (4.3, 52), r"\tiny": (3.7, 68)}
_LONGEST_WORD = 16


def latex_table(title: str, cells: list[list[str]], note: str) -> str:
    """Columns wrap their text. A table that is longer than a page is a `longtable`."""
    cells = [[_breakable(cell) for cell in row] for row in cells]
    columns = list(zip(*cells, strict=True))
    least = [
        max(len(word) for cell in c for word in re.split(r"[ \0]|(?<=[_/])", cell)) or 1
        for c in columns
    ]
    natural = [max(map(len, column)) or 1 for column in columns]
    room = _TEXT_WIDTH - _GAP * (len(columns) - 1)
    size = next((s for s, (width, _) in _SIZES.items() if sum(least) * width <= room), r"\tiny")
    character, page_lines = _SIZES[size]

    # What is left over the longest words goes to the columns that would wrap most.
    wanted = [(n - low) ** 0.7 for n, low in zip(natural, least, strict=True)]
    spare = max(0, room / character - sum(least)) / (sum(wanted) or 1)
    widths = [min(n, low + spare * w) for n, low, w in zip(natural, least, wanted, strict=True)]
    points = [width * min(character, room / sum(widths)) for width in widths]
    lines = sum(
        max(math.ceil(len(c) / w) for c, w in zip(row, widths, strict=True)) for row in cells
    )

    kind = "longtable" if lines > page_lines else "tabular"
    spec = "".join(rf">{{\raggedright\arraybackslash}}p{{{p - 0.05:.1f}pt}}" for p in points)
    header, *rows = (" & ".join(map(_escaped, row)) + r" \\" for row in cells)
    return "\n".join(
        [
            f"% {title}. Needs the packages array, booktabs and longtable.",
            f"% {' '.join(note.split())}",
            rf"{{{size}\setlength{{\tabcolsep}}{{{_GAP / 2:g}pt}}\noindent",
            rf"\begin{{{kind}}}{{@{{}}{spec}@{{}}}}",
            *(r"\toprule", header, r"\midrule"),
            *[r"\endhead"] * (kind == "longtable"),
            *rows,
            *(r"\bottomrule", rf"\end{{{kind}}}\par}}", ""),
        ]
    )


def _breakable(cell: str) -> str:
    """Marks with NUL where an overlong word may break."""
    return re.sub(rf"[^ _/]{{{_LONGEST_WORD}}}(?=[^ _/])", "\\g<0>\0", cell)


def _escaped(text: str) -> str:
    def one(char: str) -> str:
        if char == "\0":
            return r"\allowbreak{}"
        # pdfLaTeX has the Latin letters with Western accents, and little else.
        is_known = (
            " " <= char <= "~"
            or char == "ß"
            or (char <= "ÿ" and char.isalpha() and len(unicodedata.normalize("NFD", char)) == 2)
        )
        return _ESCAPES.get(char, char if is_known else f"(U+{ord(char):04X})")

    return "".join(map(one, text))

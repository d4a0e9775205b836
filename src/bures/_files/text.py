"""Decoding text, and telling JSON, Octave's files, bracketed arrays and tables apart."""

import codecs
import json
import re

from bures._files.brackets import find_brackets, parse_brackets
from bures._files.contents import Stored, Tree
from bures._files.json_tree import read_json
from bures._files.numbers import is_number
from bures._files.octave import is_octave, read_octave
from bures._files.table import TextOptions, parse_table

__all__ = ["TextOptions", "read_text"]

_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009", "--   ", "\ufeff\u200b\x1a")


def read_text(data: bytes, options: TextOptions) -> Tree:
    text = re.sub(r"\r\n?", "\n", _decode(data).translate(_LOOKALIKES))
    if text.lstrip().startswith(("[", "{")):
        try:
            return read_json(text)
        except json.JSONDecodeError as error:
            if re.match(r'[\s\[]*(\{\s*)?"', text):
                raise ValueError(
                    f"line {error.lineno}: this JSON is damaged: {error.msg}"
                ) from None
    if is_octave(text):
        return read_octave(text)

    text = re.sub(r"[sS]qrt[\[(]([\d.]+)[\])]", r"√\1", text)
    # A spreadsheet's error value, such as #N/A, is no comment.
    text = re.sub(r"(?m)^[ \t]*(%|#(?![A-Z/0]+[!?,;\t]|[,;\t])|sep=.[ \t]*$).*", "", text)
    for number, line in enumerate(text.split("\n"), start=1):
        if re.fullmatch(r"[\d.]+e[+-]?\d+ *\*|Columns? \d+( (through|and) \d+)?:?", line.strip()):
            raise ValueError(
                f"line {number}: {line.strip()!r} is part of a MATLAB display; use writematrix"
            )
    if (start := find_brackets(text)) is None:
        return parse_table(text, options)
    for number, line in enumerate(text[:start].split("\n")[:-1], start=1):
        if is_number(re.split(r"[\s,;]", line.strip())[0]):
            raise ValueError(f"line {number}: numbers stand before the brackets")
    return Stored.of(parse_brackets(text, start))


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data:
        even, odd = data[::2].count(0), data[1::2].count(0)
        if max(even, odd) < len(data) / 4 or min(even, odd) > len(data) / 40:
            raise ValueError("the file is neither text nor .npy, .npz, .mat or HDF5")
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:  # Code pages differ only in what labels are made of.
        return data.decode("cp1252", errors="replace")

"""The text files of Octave's `save`."""

import re

import numpy as np

from bures._arrays import Array
from bures._input.files.brackets import to_array
from bures._input.files.contents import Stored, Tree, Unreadable
from bures._input.files.limits import require_few
from bures._input.files.matlab import stack_first
from bures._input.files.numbers import join_pairs, parse_number

_NAME = re.compile(r"^# name: (.*)\n(?=# type: )", re.MULTILINE)
_KIND = re.compile(
    r"(global )?(float |complex |bool |u?int\d+ )*(?P<form>scalar|matrix|diagonal matrix|bool)"
)


def is_octave(text: str) -> bool:
    return _NAME.search(text) is not None


def read_octave(text: str) -> Tree:
    _, *parts = _NAME.split(text)
    require_few(len(parts))
    return {
        name.strip(): _variable(body) for name, body in zip(parts[::2], parts[1::2], strict=True)
    }


def _variable(body: str) -> Tree:
    header = dict(re.findall(r"^# (\w+): (.*?) *$", body, re.MULTILINE))
    if "string" in header["type"]:
        return None
    if not (kind := _KIND.fullmatch(header["type"])):
        if "cell" in header["type"] or "struct" in header["type"]:
            raise ValueError("Octave's cells and structs are not read from text; use save -v7")
        return Unreadable(f"is a {header['type']}, which is not read from text; use save -v7")
    cells = join_pairs(re.sub(r"(?m)^#.*", "", body)).split()
    values = [parse_number(cell, ".") for cell in cells]
    if None in values:
        raise ValueError(f"{cells[values.index(None)][:40]!r} is not a number")
    numbers = to_array(values)
    if "ndims" in header:
        axes = int(header["ndims"])
        return Stored.of(
            stack_first(_shaped(numbers[axes:], numbers[:axes].real.astype(int).tolist(), "F"))
        )
    if kind["form"] == "diagonal matrix":
        return Stored((len(numbers),) * 2, lambda: np.diag(numbers))
    return Stored.of(
        _shaped(numbers, [int(header.get(key, 1)) for key in ("rows", "columns")], "C")
    )


def _shaped(numbers: Array, shape: list[int], order: str) -> Array:
    if len(shape) < 2 or min(shape) < 0 or len(numbers) != np.prod(shape, dtype=object):
        raise ValueError(f"there are {len(numbers)} numbers for an array of shape {tuple(shape)}")
    return numbers.reshape(shape, order="F" if order == "F" else "C")

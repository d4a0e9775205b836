"""MATLAB's files up to version 7. SciPy reads each variable once its structure has been checked."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from bures._arrays import Array
from bures._input.files.contents import Stored, Tree, Unreadable
from bures._input.files.limits import (
    MAX_BYTES,
    require_few,
    require_shallow,
    require_within_limit,
)

_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 5, 16, 17
_DAMAGED = "the file is damaged (its parts do not fit together)"


def stack_first(array: Array) -> Array:
    """MATLAB's (d, d, m, ...) as (..., m, d, d). It keeps whole-valued doubles in small types."""
    array = array.astype(float) if array.dtype.kind in "biu" else array
    return array.T.swapaxes(-1, -2)


def stack_first_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    return (*shape[:1:-1], *shape[:2])


def read_version_4(stream: IO[bytes]) -> Tree:
    from scipy.io import loadmat, whosmat

    for _, shape, _ in whosmat(stream):
        require_within_limit(shape)
    return {name: _tree(value) for name, value in loadmat(stream).items()}


def read_version_5(stream: IO[bytes], wanted: str | None) -> Tree:
    """If a variable is `wanted`, the others are only listed."""
    from scipy.io import loadmat

    header, tree = stream.read(128), dict[str, Tree]()
    if header[126:] not in (b"IM", b"MI"):
        raise ValueError(_DAMAGED)
    order = "<" if header.endswith(b"IM") else ">"
    while tag := stream.read(8):
        kind, length = struct.unpack(f"{order}II", tag)
        if length > MAX_BYTES:
            stream.seek(length, io.SEEK_CUR)
            tree[f"#{len(tree)}"] = Unreadable(f"is past the limit of {MAX_BYTES:,} bytes")
            continue
        packed = stream.read(length)
        variable = (
            zlib.decompressobj().decompress(packed, 4096) if kind == _COMPRESSED else tag + packed
        )
        name, array_class = _name_and_class(variable, order)
        if not name or array_class == _FUNCTION:  # The nameless one is the functions' workspace.
            continue
        if array_class == _OPAQUE:
            is_text = b"string" in variable[:128] or b"datetime" in variable[:128]
            tree[name] = None if is_text else Unreadable("is a MATLAB object; save it as an array")
        elif wanted is not None and wanted != name:
            tree[name] = Unreadable("was not asked for")
        else:
            if kind == _COMPRESSED:
                variable = zlib.decompressobj().decompress(packed, MAX_BYTES)
            _check(memoryview(variable), order, 0, [0])
            tree[name] = _tree(loadmat(io.BytesIO(header + variable))[name])
    return tree


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    while len(data):
        kind, length = struct.unpack_from(f"{order}II", data)
        start, step = 8, 8 + -(-length // 8) * 8
        if kind >> 16:  # A short element shares its tag's eight bytes.
            kind, length, start, step = kind & 0xFFFF, kind >> 16, 4, 8
        if start + length > min(len(data), step):
            raise ValueError(_DAMAGED)
        yield kind, data[start : start + length]
        data = data[step:]


def _name_and_class(variable: bytes, order: str) -> tuple[str, int]:
    parts = _elements(memoryview(variable)[8:], order)
    array_class = struct.unpack_from(f"{order}I", next(parts)[1])[0] & 0xFF
    if array_class != _OPAQUE:
        next(parts)
    return bytes(next(parts)[1]).decode("latin-1"), array_class


def _check(data: memoryview, order: str, depth: int, count: list[int]) -> None:
    """SciPy trusts the types, sizes and depth that a file claims, and can crash on false ones."""
    require_shallow(depth)
    for kind, body in _elements(data, order):
        if kind not in _NUMBER_TYPES and kind != _MATRIX:
            raise ValueError(_DAMAGED)
        if kind == _MATRIX and len(body):
            count[0] += 1
            require_few(count[0])
            _check_array(list(_elements(body, order)), order)
            _check(body, order, depth + 1, count)


def _check_array(parts: list[tuple[int, memoryview]], order: str) -> None:
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    array_class, is_complex = flags & 0xFF, bool(flags & 0x800)
    if array_class in (_FUNCTION, _OPAQUE):
        return
    shape = tuple(np.frombuffer(parts[1][1], f"{order}i4").tolist())
    inner = sum(kind == _MATRIX for kind, _ in parts)
    if array_class > _STRUCT + 1:
        expected = 4 + is_complex + 2 * (array_class == _SPARSE)
        fits = inner == 0 and len(parts) == expected
    else:
        require_few(math.prod(shape))
        fits = array_class != _CELL or inner == math.prod(shape) == len(parts) - 3
    if not fits or len(shape) < 2 or min(shape) < 0 or len(parts[0][1]) != 8:
        raise ValueError(_DAMAGED)
    if array_class != _SPARSE:
        require_within_limit(shape)


def _tree(value: Any) -> Tree:
    if hasattr(value, "toarray"):
        if hasattr(value, "check_format"):
            value.check_format(full_check=True)
        return Stored(value.shape, lambda: stack_first(value.toarray()))
    if not isinstance(value, np.ndarray) or type(value).__name__ == "MatlabFunction":
        return None
    if type(value).__name__ == "MatlabOpaque":
        return None if value[0][2] == b"string" else Unreadable("is a MATLAB object")
    items = value.ravel(order="F")
    if value.dtype.names:
        return [{field: _tree(item[field]) for field in value.dtype.names} for item in items]
    if value.dtype == object:
        return [_tree(item) for item in items]
    return Stored.of(stack_first(value)) if value.dtype.kind in "biufc" else None

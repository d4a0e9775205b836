"""One array from a file or from standard input. The format is told by content, not by name."""

from __future__ import annotations

import io
import os
import sys
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from bures._arrays import Array
from bures._files import matlab, npy
from bures._files.contents import Tree, choose, shapes
from bures._files.limits import MAX_BYTES, MAX_TEXT_BYTES
from bures._files.text import TextOptions, read_text
from bures._input.checks import warn
from bures._input.labelled import with_labels

_HDF5 = b"\x89HDF\r\n"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NOT_READ = {
    b"version https://git-lfs": "this is a Git LFS pointer, not the data; run `git lfs pull`",
    b"/annex/objects/": "this is a git-annex pointer, not the data; run `git annex get`",
    b"\x80\x02\x8a\x0a": "this is a PyTorch pickle, which is never loaded; use np.save",
    b"\x80": "this looks like a pickle, which is never loaded; use np.save",
    b"\x1f\x8b": "this is compressed; unpack it, or pipe it in and name the file -",
    b"Octave-1-": "this is Octave's own binary format; use save -v7",
    b"%%MatrixMarket": "this is a Matrix Market file; use scipy.io.mmread, and then np.save",
}


class Loaded(NamedTuple):
    array: Array
    labels: Sequence[str]
    note: str  # What else the file holds, if the array was picked unasked.
    change: str  # What was added to the file's numbers.
    cell_columns: int


def load(
    source: str | Path,
    *,
    decimal: str | None = None,
    header: bool | None = None,
    complex_pairs: bool = False,
) -> Array:
    """A matrix, ket or stack from a NumPy, MATLAB, HDF5, JSON, spreadsheet or text file.

    Args:
        source: The file, or `-` for standard input. `FILE:NAME` picks one array of several,
            `FILE:NAME.FIELD` a struct's, and a last `:0` a slice.
        decimal: The decimal mark of a text file that leaves it in doubt.
        header: Whether a text file starts with a row of labels, if that is in doubt.
        complex_pairs: Whether each number is given as its real part and then its imaginary part.

    Returns:
        The array. A stack is (m, d, d), also where MATLAB stored it as d x d x m. A table's array
        remembers its labels, so that our functions can put several in one order.

    Raises:
        ValueError: With the file, the place and the cause.

    Examples:
        >>> with open("rho.txt", "w") as file:
        ...     print("{{1/2, 0.1 - 0.2*I}, {0.1 + 0.2*I, 1/2}}", file=file)
        >>> bures.load("rho.txt")[0]
        array([0.5+0.j , 0.1-0.2j])
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    loaded = read_source(str(source), TextOptions(decimal, header, complex_pairs=complex_pairs))
    if loaded.change:
        warn(UserWarning(f"{source}: {loaded.change}"))
    return with_labels(loaded.array, loaded.labels)


def split_source(source: str) -> tuple[Path, list[str]]:
    """The file, and the name and slices that follow it after colons."""
    parts = source.split(":")
    for count in range(len(parts), 0, -1):
        path = ":".join(parts[:count])
        if path == "-" or (path and os.path.exists(path)):  # noqa: PTH110 (it never raises)
            return Path(path), parts[count:]
    return Path(source), []


def read_array(source: str, options: TextOptions) -> Array:
    return read_source(source, options).array


def read_source(source: str, options: TextOptions) -> Loaded:
    """The array, with any stack along its first axis."""
    with _reading(source, options) as (tree, selectors):
        stored, note = choose(tree, selectors)
        array = np.asarray(stored.load())
        array = _paired(array) if options.complex_pairs else array
    return Loaded(array, stored.labels, note, stored.change, stored.cell_columns)


def list_arrays(source: str, options: TextOptions) -> dict[str, tuple[int, ...]]:
    """The shapes of a file's arrays, by the names that `FILE:NAME` takes."""
    with _reading(source, options) as (tree, _):
        return shapes(tree)


@contextmanager
def _reading(source: str, options: TextOptions) -> Iterator[tuple[Tree, list[str]]]:
    """What the file holds, and the selectors after its name. A bad file gives a `ValueError`."""
    path, selectors = split_source(source)
    try:
        with _opened(path) as stream:
            yield _contents(stream, path, selectors, options), selectors
    except OSError as error:
        reason = error.strerror if error.filename else f"the file is damaged ({error})"
        raise ValueError(f"{source}: {reason}") from None
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    except ImportError:  # The installation is at fault, and not the file.
        raise
    except Exception as error:  # The format libraries raise many kinds on a damaged file.
        raise ValueError(f"{source}: the file is damaged ({error!r})") from None


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    """A stream that can seek, even of a pipe."""
    with nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb") as stream:
        if str(path) != "-" and stream.seekable():
            yield stream
            return
        copy = io.BytesIO()
        while chunk := stream.read(2**20):
            if copy.write(chunk) and copy.tell() > MAX_BYTES:
                raise ValueError(f"a pipe is limited to {MAX_BYTES:,} bytes")
        yield copy


def _contents(stream: IO[bytes], path: Path, selectors: list[str], options: TextOptions) -> Tree:
    def rewound() -> IO[bytes]:
        stream.seek(0)
        return stream

    start = rewound().read(512)
    if is_zipped := start.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(rewound())
        if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return npy.read_npz(archive)
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise ValueError(f"a spreadsheet is limited to {MAX_BYTES:,} bytes once unpacked")
    if is_zipped or start.startswith(_OLD_EXCEL):
        from bures._files.spreadsheet import read_spreadsheet

        return read_spreadsheet(rewound(), options)
    if start.startswith(npy.MAGIC):
        return npy.read_npy(rewound)
    if start.startswith((_HDF5, b"MATLAB 7.3 MAT")) or _has_user_block(stream):
        from bures._files.hdf5 import read_hdf5

        return read_hdf5(rewound())
    if start.startswith(b"MATLAB 5.0 MAT") or start[124:128] in (b"\0\1IM", b"\1\0MI"):
        name = selectors[0].partition(".")[0] if selectors else ""
        return matlab.read_version_5(rewound(), name if name[:1].isalpha() else None)
    if path.suffix.lower() == ".mat" and b"\0" in start:
        return matlab.read_version_4(rewound())
    for magic, reason in _NOT_READ.items():
        if start.startswith(magic):
            raise ValueError(reason)
    if (size := stream.seek(0, io.SEEK_END)) > MAX_TEXT_BYTES:
        raise ValueError(f"text is limited to {MAX_TEXT_BYTES:,} bytes; save it as .npy")
    return read_text(rewound().read(size), options)


def _has_user_block(stream: IO[bytes]) -> bool:
    """HDF5 can start after 512 bytes of anything, or after any power of two more."""
    for power in range(9, stream.seek(0, io.SEEK_END).bit_length()):
        stream.seek(2**power)
        if stream.read(len(_HDF5)) == _HDF5:
            return True
    return False


def _paired(array: Array) -> Array:
    if array.dtype.kind == "c":
        return array
    if not array.ndim or array.shape[-1] % 2:
        raise ValueError(
            f"an array of shape {array.shape} has no pairs of real and imaginary parts"
        )
    numbers = array[..., ::2] + 1j * array[..., 1::2]
    return numbers[..., 0] if array.ndim > 2 and array.shape[-1] == 2 else numbers

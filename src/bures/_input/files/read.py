"""One array from a NumPy, MATLAB or text file. The format is told by content, not by name."""

import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from bures._arrays import Array
from bures._input.files.limits import MAX_TEXT_BYTES, require_within_limit
from bures._input.files.text import TextOptions, parse_text

_MATLAB_NUMBERS = {"double", "single", "logical", "sparse"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def load(source: str | Path, *, decimal: str | None = None, header: bool | None = None) -> Array:
    """A matrix, ket or stack (m, d, d) from a .npy, .npz, .mat or text file.

    Args:
        source: The file, or `FILE:NAME` for one array of several.
        decimal: The decimal mark of a text file that leaves it in doubt.
        header: Whether a text file starts with a row of labels, if that is in doubt.

    Raises:
        ValueError: With the file, the place and the cause.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    return read_array(str(source), TextOptions(decimal, header))


def split_source(source: str) -> tuple[Path, str | None]:
    """`FILE` or `FILE:NAME`, where NAME picks an array from a file that holds several."""
    path, _, name = source.rpartition(":")
    if not Path(source).exists() and path and Path(path).exists():
        return Path(path), name
    return Path(source), None


def read_array(source: str, options: TextOptions) -> Array:
    """The array, with any stack along its first axis. Every failure is a `ValueError`."""
    path, name = split_source(source)
    try:
        return _read(path, name, options)
    except OSError as error:
        raise ValueError(
            f"{source}: {error.strerror or f'the file is damaged ({error})'}"
        ) from None
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    except Exception as error:  # The format libraries raise many kinds on a damaged file.
        raise ValueError(f"{source}: the file is damaged ({error!r})") from None


def _read(path: Path, name: str | None, options: TextOptions) -> Array:
    with path.open("rb") as stream:
        start = stream.peek(128)[:128]
        if start.startswith(b"PK\x03\x04"):
            return _read_npz(stream, name)
        if start.startswith((b"MATLAB 7.3 MAT", b"\x89HDF")):
            return _stack_first(_read_hdf5(path, name))
        if start.startswith(b"MATLAB 5.0 MAT") or (
            path.suffix.lower() == ".mat" and b"\0" in start
        ):
            return _stack_first(_read_mat(path, name))
        if name is not None:
            raise ValueError(f"the file holds one array without a name, so not {name!r}")
        if start.startswith(npy.MAGIC_PREFIX):
            return _read_npy(stream)
        if start[:1] == b"\x80":
            raise ValueError("this looks like a pickle, which is never loaded; use np.save")
        if (
            path.stat().st_size > MAX_TEXT_BYTES
            or len(data := stream.read(MAX_TEXT_BYTES + 1)) > MAX_TEXT_BYTES
        ):
            raise ValueError(f"text is limited to {MAX_TEXT_BYTES:,} bytes; save it as .npy")
    return parse_text(data, options)


def _choose(names: Iterable[str], name: str | None) -> str:
    names = sorted(names)
    if not names:
        raise ValueError("the file holds no numeric array (cells and structs are not read)")
    if name is None and len(names) == 1:
        return names[0]
    if name is None or name not in names:
        raise ValueError(f"the file holds the arrays {', '.join(names)}; pick one with FILE:NAME")
    return name


def _read_npy(stream: IO[bytes]) -> Array:
    version = npy.read_magic(stream)
    read_header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.kind not in "biufc":
        raise ValueError(f"the array holds {dtype}, not numbers (pickles are never loaded)")
    require_within_limit(shape)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)


def _read_npz(stream: IO[bytes], name: str | None) -> Array:
    with zipfile.ZipFile(stream) as archive:
        names = [member[:-4] for member in archive.namelist() if member.endswith(".npy")]
        if not names:
            raise ValueError("this is a zip file but no .npz; save a spreadsheet as CSV")
        with archive.open(f"{_choose(names, name)}.npy") as member:
            return _read_npy(member)


def _read_mat(path: Path, name: str | None) -> Array:
    from scipy import io, sparse

    shapes = {key: shape for key, shape, kind in io.whosmat(path) if kind in _MATLAB_NUMBERS}
    name = _choose(shapes, name)
    require_within_limit(shapes[name])
    array = io.loadmat(path, variable_names=[name])[name]
    return array.toarray() if sparse.issparse(array) else array


def _read_hdf5(path: Path, name: str | None) -> Array:
    import h5py

    with h5py.File(path, "r") as file:
        arrays = {
            key: file[key]
            for key in file
            if isinstance(file.get(key, getlink=True), h5py.HardLink)
            and isinstance(file[key], h5py.Dataset)
            and np.bytes_(file[key].attrs.get("MATLAB_class", b"")).decode() in _MATLAB_NUMBERS
            and not file[key].attrs.get("MATLAB_empty", 0)
        }
        if not arrays:
            raise ValueError("the file holds no full numeric MATLAB array; save full(A)")
        dataset = arrays[_choose(arrays, name)]
        require_within_limit(dataset.shape)
        array = dataset[()]
    if array.dtype.names:
        array = array["real"] + 1j * array["imag"]
    return array.T  # HDF5 lists MATLAB's axes in reverse.


def _stack_first(array: Array) -> Array:
    """MATLAB's (d, d, m, ...) as (..., m, d, d)."""
    return array.T.swapaxes(-1, -2)

"""HDF5 files, plain or MATLAB's of version 7.3. Nothing outside the file is ever followed."""

from typing import IO, Any

import h5py
import numpy as np

from bures._arrays import Array
from bures._input.files.contents import Stored, Tree, Unreadable
from bures._input.files.limits import require_few, require_shallow, require_within_limit
from bures._input.files.matlab import stack_first, stack_first_shape


def read_hdf5(stream: IO[bytes]) -> Tree:
    return _Walker(h5py.File(stream, "r")).tree()


class _Walker:
    def __init__(self, file: Any) -> None:
        self.file, self.parts = file, 0

    def tree(self, node: Any = None, depth: int = 0) -> Tree:
        node = self.file if node is None else node
        self.parts += 1
        require_few(self.parts)
        require_shallow(depth)
        kind = np.bytes_(node.attrs.get("MATLAB_class", b"")).decode()
        if kind in ("char", "string", "function_handle") or node.attrs.get("MATLAB_empty", 0):
            return None
        if "MATLAB_object_decode" in node.attrs:
            return Unreadable("is a MATLAB object; save it as an array")
        if "MATLAB_sparse" in node.attrs:
            return _sparse(node)
        if isinstance(node, h5py.Group):
            return {
                name: self.tree(node[name], depth + 1)
                if isinstance(node.get(name, getlink=True), h5py.HardLink)
                else Unreadable("is a link, which is not followed")
                for name in node
                if not name.startswith("#")
            }
        if not isinstance(node, h5py.Dataset) or node.shape is None or node.dtype.kind in "US":
            return None
        if node.external or node.is_virtual:
            return Unreadable("lies in another file, which is not followed")
        if h5py.check_ref_dtype(node.dtype):  # A cell, or a field of an array of structs.
            require_few(self.parts + node.size)
            return [self.tree(self.file[item], depth + 1) for item in np.ravel(node[()])]
        if node.dtype.kind not in "biufc" and node.dtype.names != ("real", "imag"):
            return None if h5py.check_string_dtype(node.dtype) else Unreadable("holds no numbers")
        if kind:  # HDF5 lists MATLAB's axes in reverse.
            return Stored(stack_first_shape(node.shape[::-1]), lambda: stack_first(_read(node).T))
        return Stored(node.shape, lambda: _read(node))


def _read(dataset: Any) -> Array:
    require_within_limit(dataset.shape)
    if dataset.external or dataset.is_virtual:
        raise ValueError("the array lies in another file, which is not followed")
    array = np.asarray(dataset[()])
    return array["real"] + 1j * array["imag"] if array.dtype.names else array


def _sparse(group: Any) -> Tree:
    if not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in group):
        return Unreadable("has a link, which is not followed")
    shape = int(group.attrs["MATLAB_sparse"]), len(group["jc"]) - 1

    def read() -> Array:
        values = _read(group["data"]) if "data" in group else np.zeros(0)
        array = np.zeros(shape, np.result_type(values, float))
        if len(values):
            places = np.arange(len(values))
            columns = np.searchsorted(_read(group["jc"]), places, side="right") - 1
            array[_read(group["ir"]).astype(int), columns] = values
        return array

    return Stored(shape, read)

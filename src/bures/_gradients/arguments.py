"""An argument as one array of the back end, to hang derivatives on, and the way back to NumPy.

Nothing here checks or interprets input. The library's function gets the argument as the user gave
it, with only the back end's own arrays converted.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol

import numpy as np

from bures._arrays import Array, adjoint
from bures._input.checks import as_numbers
from bures._input.factor import Factor, pad

Role = Enum("Role", ["MATRIX", "STATE", "STATES", "VECTOR", "CODE", "CHANNEL"])

_KET_AXES = {Role.STATE: 1, Role.STATES: 2}  # An array with so many has kets in the last.
# The axes of one problem's argument, where further ones in front are read as a batch.
_OWN_AXES = {
    Role.MATRIX: 2,
    Role.STATE: 2,
    Role.STATES: 3,
    Role.VECTOR: 1,
    Role.CODE: 2,
    Role.CHANNEL: 3,
}


class Arrays(Protocol):
    def owns(self, value: Any) -> bool:
        """Whether it is one of the library's arrays."""

    def gather(self, arrays: Sequence[Any], places: Array) -> Any:
        """The entries at these places, of the flattened arrays end to end and then a zero."""

    def restorer(self, array: Any) -> Callable[[Array], Any]:
        """Gives numbers the dtype of this array, as something that `bures` reads."""


class Gradient(Protocol):
    def in_matrix(self) -> Array: ...

    def in_factor(self, factor: Array) -> Array: ...


@dataclass
class _Slot:
    """Stands for one of the back end's arrays."""

    shape: tuple[int, ...]
    restore: Callable[[Array], Any]
    is_factor: bool
    places: Any = None  # In the flattened whole, unless it is the whole.


class Packing:
    """How the back end's arrays within an argument lie in one array. Smaller ones are padded."""

    def __init__(self, role: Role, skeleton: Any) -> None:
        self.role, self.skeleton, self.slots = role, skeleton, list(_slots(skeleton))

    @classmethod
    def of(cls, value: Any, role: Role, backend: Arrays) -> tuple["Packing", list[Any]]:
        """With that one array, unless the argument is a constant."""
        owned: list[Any] = []
        packing = cls(role, _skeleton(value, backend, owned, is_factor=False))
        inner = packing.skeleton.array if isinstance(value, Factor) else packing.skeleton
        if not owned or isinstance(inner, _Slot):
            return packing, owned
        shape = _shape(inner) or ()
        _place(inner, np.arange(math.prod(shape)).reshape(shape))
        taken = np.concatenate([np.ravel(slot.places) for slot in packing.slots])
        sources = np.full(math.prod(shape), len(taken))
        sources[taken] = np.arange(len(taken))
        return packing, [backend.gather(owned, sources.reshape(shape))]

    def has_ket_rows(self, axes: int) -> bool:
        return axes == (1 if isinstance(self.skeleton, Factor) else _KET_AXES.get(self.role))

    def is_pieced(self, axes: int) -> bool:
        """Whether a matrix, a ket or a code is put together from arrays and constants."""
        whole = 1 if self.has_ket_rows(axes) else 2
        listed = [slot for slot in self.slots if slot.places is not None]
        if listed and (self.role in (Role.CODE, Role.CHANNEL) or isinstance(self.skeleton, Factor)):
            return True
        return any(len(slot.shape) < whole and not slot.is_factor for slot in listed)

    def takes_batch(self, shape: tuple[int, ...]) -> bool:
        """Whether a stack of such arrays is read as a batch, once any kets are columns."""
        is_whole = all(slot.places is None for slot in self.slots)
        is_column_code = self.role is Role.CODE and shape[-1:] == (1,)
        axes = len(shape) + self.has_ket_rows(len(shape))
        return is_whole and not is_column_code and axes >= _OWN_AXES[self.role]

    def unpack(self, array: Array | None) -> "Argument":
        return Argument(self, _filled(self.skeleton, array), array)

    def placeholder(self, like: Any) -> "Argument":
        """A valid argument that is quick to solve, from which to learn the results' shapes."""
        shape = like.shape
        array = np.zeros(shape, complex if like.dtype.kind == "c" else float)
        if self.role is Role.VECTOR or len(shape) < 1 + (not self.has_ket_rows(len(shape))):
            array[...] = np.eye(1, shape[0])[0] if self.role is Role.CODE and shape else 1
        elif self.role is Role.CHANNEL:
            array[...] = np.eye(math.prod(shape[-3:-1]), shape[-1]).reshape(shape[-3:])
        elif self.role is Role.CODE:
            words = array[..., 0] if len(shape) > 2 and shape[-1] == 1 else array
            words[...] = np.eye(*words.shape[-2:])
        else:
            rows = array if self.has_ket_rows(len(shape)) else array[..., :1, :]
            rows[..., :1] = 1
        if not self.is_pieced(len(shape)):
            return self.unpack(array)
        return Argument(self, Factor(array) if isinstance(self.skeleton, Factor) else array, array)


@dataclass(frozen=True)
class Argument:
    packing: Packing
    given: Any  # For the library's function.
    array: Array | None  # None for a constant.

    def pull(self, gradient: Gradient) -> Array | None:
        """The gradient in the array, from that in the matrices which it stands for."""
        if self.array is None:
            return None
        factors, are_factors = self._as_factors()
        if not are_factors.any():
            return gradient.in_matrix()
        pulled = gradient.in_factor(factors)
        if not are_factors.all():
            pulled = np.where(are_factors, pulled, pad(gradient.in_matrix(), factors.shape[-1]))
        return pulled[..., 0] if factors.ndim > self.array.ndim else pulled

    def push(self, change: Array) -> Array:
        """The change of those matrices, from that of the array."""
        factors, are_factors = self._as_factors()
        if not are_factors.any():
            return change
        half = change.reshape(factors.shape) @ adjoint(factors)
        moved = half + adjoint(half)
        return moved if are_factors.all() else np.where(are_factors, moved, change)

    def _as_factors(self) -> tuple[Array, Array]:
        """The array as matrices, and which of them are factors or kets."""
        packing, array = self.packing, self.array
        assert array is not None
        if packing.is_pieced(array.ndim):
            array = as_numbers(getattr(self.given, "array", self.given), "an argument")[0]
        if packing.has_ket_rows(array.ndim):
            return array[..., None], np.array(True)
        if isinstance(self.given, Factor) or array.shape[-1] == 1 < array.shape[-2]:
            return array, np.array(True)
        are_factors = np.zeros(array.shape[:-2], bool)
        for slot in packing.slots:
            if slot.is_factor and slot.places is not None:
                are_factors.flat[slot.places.ravel() // math.prod(array.shape[-2:])] = True
        return array, are_factors[..., None, None]


def _skeleton(value: Any, backend: Arrays, owned: list[Any], *, is_factor: bool) -> Any:
    if backend.owns(value):
        owned.append(value)
        shape = tuple(value.shape)
        is_column = len(shape) > 1 and shape[-1] == 1 < shape[-2]
        return _Slot(shape, backend.restorer(value), is_factor or is_column)
    count = len(owned)
    if isinstance(value, Factor):
        inner = _skeleton(value.array, backend, owned, is_factor=True)
        return Factor(inner) if len(owned) > count else value
    if isinstance(value, list | tuple):
        items = [_skeleton(item, backend, owned, is_factor=is_factor) for item in value]
        return items if len(owned) > count else value
    return value


def _slots(skeleton: Any) -> Iterator[_Slot]:
    if isinstance(skeleton, _Slot):
        yield skeleton
    elif isinstance(skeleton, Factor | list):
        for item in skeleton if isinstance(skeleton, list) else [skeleton.array]:
            yield from _slots(item)


def _filled(skeleton: Any, array: Array | None) -> Any:
    if array is None:
        return skeleton
    if isinstance(skeleton, _Slot):
        return skeleton.restore(array if skeleton.places is None else array.flat[skeleton.places])
    if isinstance(skeleton, Factor):
        return Factor(_filled(skeleton.array, array))
    return [_filled(item, array) for item in skeleton] if isinstance(skeleton, list) else skeleton


def _shape(skeleton: Any) -> tuple[int, ...] | None:
    """The least that holds all slots."""
    if isinstance(skeleton, Factor):
        return _shape(skeleton.array)
    if not isinstance(skeleton, list):
        return skeleton.shape if isinstance(skeleton, _Slot) else None
    shapes = [shape for item in skeleton if (shape := _shape(item)) is not None]
    if not shapes:
        return None
    axes = max(map(len, shapes))
    longer = [shape + (1,) * (axes - len(shape)) for shape in shapes]
    return (len(skeleton), *map(max, zip(*longer, strict=True)))


def _place(skeleton: Any, room: Array) -> None:
    if isinstance(skeleton, Factor):
        _place(skeleton.array, room)
    elif isinstance(skeleton, _Slot):
        added = room.ndim - len(skeleton.shape)
        corner = tuple(map(slice, skeleton.shape + (1,) * added))
        skeleton.places = np.reshape(room[corner], skeleton.shape)
        skeleton.is_factor |= added > 0  # A vector beside matrices is a ket.
    elif isinstance(skeleton, list) and _shape(skeleton) is not None:
        for index, item in enumerate(skeleton):
            _place(item, room[index, ...])

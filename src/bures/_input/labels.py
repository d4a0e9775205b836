"""Bringing labelled rows and columns into one order."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bures._arrays import Array
from bures._input.labelled import Labelled, with_labels
from bures._input.objects import has_twin_axes, is_container, leaves, library_of

Labels = Sequence[str]


def order_of(labels: Labels, name: str, first: Labels, first_name: str) -> list[int]:
    """Where each of the first labels stands among `labels`."""
    if list(labels) == list(first) or len(labels) != len(first):
        return list(range(len(labels)))
    if sorted(labels) != sorted(first) or len(set(labels)) < len(labels):
        odd = sorted(set(labels) ^ set(first))[:4] or "repeated ones"
        raise ValueError(f"the labels of {name} and {first_name} differ: {odd}")
    places = {label: place for place, label in enumerate(labels)}
    return [places[label] for label in first]


def in_one_order(*arguments: tuple[str, Any]) -> list[Any]:
    """The named values, with all that have labels in the order of the first that has."""
    found = [(name, leaf) for name, value in arguments for leaf in leaves(value) if _labels(leaf)]
    if len(found) < 2:
        return [value for _, value in arguments]
    first_name, first = found[0]

    def ordered(value: Any, name: str) -> Any:
        if is_container(value):
            return [ordered(item, f"{name}[{index}]") for index, item in enumerate(value)]
        if not (labels := _labels(value)):
            return value
        # As on the command line, an array whose labels are all different goes by position.
        is_array = isinstance(value, Labelled) or isinstance(first, Labelled)
        if is_array and not set(labels) & set(_labels(first)):
            return np.asarray(value) if isinstance(value, Labelled) else value
        order = order_of(labels, name, _labels(first), first_name)
        if isinstance(value, Labelled):
            return with_labels(reordered(value, order), [labels[place] for place in order])
        if value.ndim == 1:
            return value.iloc[order]
        if value.shape[0] != value.shape[1]:  # A table of means, a row for each.
            return value.iloc[:, order]
        # Columns with the rows' labels are put in the rows' order when they are read.
        return value.iloc[order] if has_twin_axes(value) else value.iloc[order, order]

    return [ordered(value, name) for name, value in arguments]


def reordered(array: Array, order: list[int], axes: int = 2) -> Array:
    """In that order along each of the last axes that is as long."""
    for axis in range(-min(axes, array.ndim), 0):
        array = array.take(order, axis) if array.shape[axis] == len(order) else array
    return array


def first_labels(value: Any) -> list[str]:
    """Those in whose order the value's numbers are read."""
    return next(filter(None, map(_labels, leaves(value))), [])


def by_rows(means: Any) -> Any:
    """A DataFrame of means as a Series for each, so that only its columns count as labels."""
    is_frame = library_of(means) == "pandas" and means.ndim == 2
    return [row for _, row in means.iterrows()] if is_frame else means


def _labels(value: Any) -> list[str]:
    """The names of the coordinates; none where pandas has only counted them."""
    if isinstance(value, Labelled):
        return list(value.labels)
    if library_of(value) != "pandas":
        return []
    is_table = value.ndim == 2 and value.shape[0] != value.shape[1]
    axes = [axis for axis in value.axes[int(is_table) :] if type(axis).__name__ != "RangeIndex"]
    return [str(label) for label in axes[0]] if axes else []

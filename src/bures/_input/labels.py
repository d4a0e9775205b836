"""Bringing labelled rows and columns into one order."""

import sys
from collections.abc import Sequence
from typing import Any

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
    """The named values, with all DataFrames and Series in the order of the first labelled one."""
    if "pandas" not in sys.modules:
        return [value for _, value in arguments]
    frames = [(name, leaf) for name, value in arguments for leaf in leaves(value) if _labels(leaf)]
    if len(frames) < 2:
        return [value for _, value in arguments]
    first_name, first = frames[0]

    def ordered(value: Any, name: str) -> Any:
        if is_container(value):
            return [ordered(item, f"{name}[{index}]") for index, item in enumerate(value)]
        if not (labels := _labels(value)):
            return value
        order = order_of(labels, name, _labels(first), first_name)
        if value.ndim == 1:
            return value.iloc[order]
        if value.shape[0] != value.shape[1]:  # A table of means, a row for each.
            return value.iloc[:, order]
        # Columns with the rows' labels are put in the rows' order when they are read.
        return value.iloc[order] if has_twin_axes(value) else value.iloc[order, order]

    return [ordered(value, name) for name, value in arguments]


def by_rows(means: Any) -> Any:
    """A DataFrame of means as a Series for each, so that only its columns count as labels."""
    is_frame = library_of(means) == "pandas" and means.ndim == 2
    return [row for _, row in means.iterrows()] if is_frame else means


def _labels(value: Any) -> list[str]:
    """The names of the coordinates; none where pandas has only counted them."""
    if library_of(value) != "pandas":
        return []
    is_table = value.ndim == 2 and value.shape[0] != value.shape[1]
    axes = [axis for axis in value.axes[int(is_table) :] if type(axis).__name__ != "RangeIndex"]
    return [str(label) for label in axes[0]] if axes else []

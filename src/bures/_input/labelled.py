"""An array that remembers the names of its rows and columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bures._arrays import Array


class Labelled(np.ndarray[Any, Any]):
    """What `load` and `repair` give for labelled input. In all else it is a plain array.

    A slice has no labels. The result of arithmetic has those that all its labelled operands share.
    """

    labels: tuple[str, ...] = ()

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if return_scalar:
            return array[()]
        ufunc, operands, _ = context or (None, (), 0)
        found = {x.labels for x in operands if isinstance(x, Labelled)}
        keeps = len(found) == 1 and ufunc and not ufunc.signature and array.shape == self.shape
        return with_labels(array, found.pop() if keeps else ())

    def copy(self, order: Any = "C") -> Any:
        return with_labels(np.array(self, order=order), self.labels)

    def __reduce__(self) -> tuple[Any, ...]:
        return with_labels, (np.asarray(self), self.labels)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def with_labels(array: Array, labels: Sequence[str]) -> Array:
    if not labels:
        return np.asarray(array)
    labelled = array.view(Labelled)
    labelled.labels = tuple(labels)
    return labelled

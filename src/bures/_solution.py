"""The result type of every solver."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from bures._arrays import Array


class ConvergenceWarning(UserWarning):
    """A solver ran out of steps. The bounds that it returned still hold."""


class Optimiser(Protocol):
    """An optimal matrix in whatever form is cheapest to keep."""

    def matrix(self) -> Array: ...

    def blocks(self) -> tuple[Array, ...]: ...


@dataclass(frozen=True)
class Dense:
    """An optimiser that has no block structure."""

    array: Array

    def matrix(self) -> Array:
        return self.array

    def blocks(self) -> tuple[Array, ...]:
        return (self.array,)


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimiser, its value, and bounds on the true optimum.

    The numbers are Python scalars for one problem, and arrays of the batch's shape for a batch.

    Attributes:
        value: The objective that `matrix` attains.
        lower: A bound on the optimum. It holds whether or not the solver converged.
        upper: The same from above.
        iterations: The steps taken.
        converged: Whether the bounds came within `tol` of each other.
    """

    value: Any
    lower: Any
    upper: Any
    iterations: Any
    converged: Any
    _optimiser: Optimiser = field(repr=False)

    @cached_property
    def matrix(self) -> Array:
        """The optimiser. It is built on first use, so a huge one need never exist."""
        return self._optimiser.matrix()

    @cached_property
    def blocks(self) -> tuple[Array, ...]:
        """The optimiser as `Symmetry.reduce` would give it; `(matrix,)` without a symmetry."""
        return self._optimiser.blocks()


Callback = Callable[[Solution], object]

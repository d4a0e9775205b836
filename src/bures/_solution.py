"""The result type of every solver."""

from __future__ import annotations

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


@dataclass
class Dense:
    """An optimiser that has no block structure."""

    array: Array

    def matrix(self) -> Array:
        return self.array

    def blocks(self) -> tuple[Array, ...]:
        return (self.array,)


@dataclass(frozen=True, eq=False)
class Solution:
    """What every solver returns: an optimiser, its value, and bounds on the true optimum.

    The numbers are Python scalars for one problem, and arrays of the batch's shape for a batch.
    Every solver also takes three options:

    - `tol` (1e-9) is the gap between the bounds at which it stops. That is relative for a fidelity
      or a probability, in nats for an entropy, and a share of Tr `matrix` for a squared distance.
      A value below round-off, about 2e-14, is raised to it.
    - `max_iter` (10,000) limits the steps. Running out gives a `ConvergenceWarning`.
    - `callback` is called after each step with the best `Solution` so far.

    Attributes:
        value: The objective that `matrix` attains.
        lower: A bound on the optimum. It holds whether or not the solver converged.
        upper: The same from above.
        iterations: The steps taken.
        converged: Whether the bounds came within `tol` of each other.

    Examples:
        >>> solution = bures.quantum.fidelity_of_coherence([[0.5, 0.3], [0.3, 0.5]])
        >>> solution.lower <= 0.9 <= solution.upper, solution.upper - solution.lower < 1e-9
        (True, True)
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

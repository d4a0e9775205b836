"""What a kernel is: the costly part of one step, for a stack of factors."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from bures._arrays import Array


class Moments(NamedTuple):
    """Sums over the terms j of each problem, at a reduced factor L of norm one.

    With L† A_j = V s U†, B = A_j U and any z > 0 near s:
    """

    nuclear: Array  # A lower bound on Σ s, tight to second order.
    doubt: Array  # By about how much `nuclear` may fall short.
    aligned: Array  # The blocks of Σ B V†: the plain step.
    dual: Callable[[], tuple[Array, Array]]  # Σ z, and the blocks of Σ B diag(1/z) B† or more.


class Kernel(Protocol):
    """Owns factors of shape (problems, terms, d, r), and may rotate their columns."""

    def __call__(self, point: Array) -> Moments: ...

    def keep(self, problems: Array) -> None:
        """Drop the problems that the mask leaves out."""


def relative_shift(tol: float) -> float:
    """By how much z exceeds s, as a share of the mean singular value.

    Adding the shift to every singular value outweighs their round-off in the Loewner order, at
    the price of a quarter of the tolerance.
    """
    return tol / 4

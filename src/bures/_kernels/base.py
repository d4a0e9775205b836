"""What a kernel is: the costly part of one step, for a stack of factors."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from bures._arrays import Array

USELESS = 1e100  # A true bound, where no good one is at hand.


class Dual(NamedTuple):
    """The dual matrices B Z⁻¹ B† of a problem's terms, for some Z > 0 near diag(s)."""

    trace: Array  # Σ Tr Z
    blocks: Array  # The blocks of Σ B Z⁻¹ B†, or more.
    # For the second-order bound, with Y = L† B square:
    curvature: Array  # At least Σ ‖B‖²_F ‖Z^½ Y⁻¹‖².
    slip: Array  # At least Σ ‖B‖_F ‖Z Y⁻¹ − V†‖, which is zero for an exact decomposition.


class Moments(NamedTuple):
    """Sums over each problem's terms, at a reduced factor L. Here L† A = V s U† and B = A U."""

    nuclear: Array  # A lower bound on Σ s, tight to second order.
    doubt: Array  # By about how much `nuclear` may fall short.
    aligned: Array  # The blocks of Σ B V†: the plain step.
    dual: Callable[[], Dual]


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

"""One small problem, from a plain array to its `Solution`, in one call of the core.

The general way costs such a problem several times its solve. These functions give its very digits,
or None wherever it has more to do: to convert, mend, refuse, warn, or call back.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from bures import _core
from bures._arrays import EPS, Array
from bures._input.factor import forgiven_in_trace
from bures._solution import Dense, Solution
from bures._solver.alignment import relative_shift
from bures._solver.driver import RESTLESS, Controls, round_off_allowance
from bures._solver.residual import SMALL
from bures._solver.subspace import LEAST_SIZE
from bures._symmetry.base import Invariant, Symmetry

MOST_SIZE = 90


class Goal(NamedTuple):
    """The best fidelity with an invariant state, or the least mean of squared distances."""

    symmetry: Symmetry
    is_state: bool
    convert: Callable[[float], float] | None = None  # An increasing function of the fidelity.
    marginal: int = 0  # The size of the symmetry's one block, if that is the matrix to give.


def goal_of(symmetry: Symmetry, is_state: bool) -> Goal | None:
    """None for a symmetry that this way does not take, so that no cache keeps a large one."""
    suits = symmetry.dimension <= MOST_SIZE and symmetry._permutation() is not None
    return Goal(symmetry, is_state) if suits else None


def solve(
    matrices: Any, weights: Array | None, goal: Goal | None, tol: Any, max_iter: Any, callback: Any
) -> Solution | None:
    """For one matrix, or for a stack with positive weights that sum to one."""
    if not (
        goal
        and type(matrices) is np.ndarray
        and callback is None
        and type(tol) is float
        and type(max_iter) is int
    ):
        return None
    shape, recipe, margin, out = _prepare(
        goal, 0 if weights is None else len(weights), tol, max_iter
    )
    if matrices.shape != shape:
        return None
    matrix = np.empty(out, matrices.dtype)
    if not (outcome := _core.native.align_at_once(matrices, weights, recipe, matrix)):
        return None
    value, bound, steps, unrest, trace, point = outcome
    lower, upper = value * (1 - margin), min(bound * (1 + margin), 1.0)
    symmetry, is_state, convert, marginal = goal
    scale = 1.0 if is_state else trace * value
    if not is_state:
        value, lower, upper = trace * (1 - value), trace * (1 - upper), trace * (1 - lower)
        if value < SMALL * trace or unrest > RESTLESS:
            return None
    elif convert:
        value, lower, upper = convert(value), convert(lower), convert(upper)

    solution = object.__new__(Solution)  # A frozen class is slow to set its fields one by one.
    fields = solution.__dict__
    fields["value"], fields["lower"], fields["upper"] = value, lower, upper
    fields["iterations"], fields["converged"], fields["matrix"] = steps, True, matrix
    fields["_optimiser"] = Dense(matrix) if marginal else _Formed(matrix, symmetry, point, scale)
    return solution


class _Formed(NamedTuple):
    """An `Invariant` whose matrix is at hand."""

    array: Array
    symmetry: Symmetry
    point: bytes
    trace: float

    def matrix(self) -> Array:
        return self.array

    def blocks(self) -> tuple[Array, ...]:
        point = np.frombuffer(self.point, self.array.dtype)[None]
        return Invariant(self.symmetry, point, self.trace, False).blocks()


@lru_cache(64)
def _prepare(goal: Goal, count: int, tol: float, max_iter: int) -> tuple[Any, ...]:
    """The input's shape, the core's recipe, the bounds' margin and the result's shape."""
    size = goal.symmetry.dimension
    # From that size on, a singular matrix may be solved in its span, and a pair has its own start.
    is_large = size >= LEAST_SIZE
    if is_large and count == 2:
        return None, None, None, None
    controls, allowance = Controls(tol, max_iter, None), round_off_allowance(size, count or 1)
    recipe = (
        goal.symmetry._layout.table,
        goal.symmetry._permutation(),
        forgiven_in_trace(size, EPS) if goal.is_state else 0.0,
        is_large,
        relative_shift(controls.reachable(allowance)),
        controls.settings(allowance, 1.0),
    )
    shape = (count, size, size) if count else (size, size)
    return shape, recipe, controls.margin(allowance), (goal.marginal or size,) * 2

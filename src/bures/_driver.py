"""The one iteration loop: accelerate, safeguard, certify, stop."""

import inspect
import math
import numbers
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from bures._anderson import Anderson
from bures._arrays import EPS, Array, unit_rows
from bures._checks import as_size
from bures._progress import Maximum, Progress, Report
from bures._solution import Callback, ConvergenceWarning, Solution

TOL = 1e-9
MAX_ITER = 10_000
_NUDGE_EVERY = 64
# Steps after which the demand for a short step fades: a flat optimum never meets it.
_PATIENCE = 20


@dataclass(frozen=True)
class Controls:
    """The options that every solver takes, checked."""

    tol: float
    max_iter: int
    callback: Callback | None

    def __post_init__(self) -> None:
        if not isinstance(self.tol, numbers.Real) or not 0 <= self.tol < 1:
            raise ValueError(f"tol must be a number from 0 to below 1, not {self.tol!r}")
        as_size(self.max_iter, "max_iter")
        if self.callback is not None and not callable(self.callback):
            raise ValueError(f"callback must be callable, not {self.callback!r}")

    def reachable(self, allowance: float) -> float:
        """The tolerance, raised to what round-off permits."""
        return max(float(self.tol), 4 * allowance)


def round_off_allowance(dimension: int, terms: int = 1) -> float:
    """The relative amount by which floating-point bounds are widened."""
    return 2 * EPS * (8 + dimension + math.sqrt(terms))


class Step(NamedTuple):
    """What a problem knows at a point. All arrays have one row for each open problem."""

    image: Array  # The plain step, of norm one. It is never worse than the point.
    attained: Array  # At most the objective at the point.
    estimate: Array  # The objective with the benefit of the doubt, to judge the point by.
    bound: Callable[[], Array]  # An upper bound on the maximum; called only when needed.


class Problem(Protocol):
    """A batch of maximisations, each of a non-negative objective over vectors of norm one."""

    start: Array
    allowance: float
    ceiling: float  # A bound that is known beforehand.

    def step(self, point: Array) -> Step: ...

    def keep(self, problems: Array) -> None:
        """Drop the problems that the mask leaves out."""


def solve(problem: Problem, controls: Controls, batch: tuple[int, ...], report: Report) -> Solution:
    """Iterate until every problem's bounds meet; `report` turns the maximum into a `Solution`."""
    tol = controls.reachable(problem.allowance)
    # What the tolerance can spare also covers the round-off of factoring ill-conditioned input.
    margin = max(problem.allowance, min(tol, TOL) / 20)
    target = tol - 2 * margin
    count = len(problem.start)
    progress = Progress(
        point=problem.start.copy(),
        attained=np.zeros(count),
        witness=problem.start.copy(),
        bound=np.full(count, problem.ceiling),
        iterations=np.zeros(count, int),
        converged=np.zeros(count, bool),
    )

    def solution(known: Progress) -> Solution:
        return report(Maximum(known, batch, margin, problem.ceiling))

    active = np.arange(count)
    walk = _Walk(problem)
    # The matrix should be accurate too, so a problem also waits for its steps to become short.
    short_step = 100 * tol

    for iteration in range(1, controls.max_iter + 1):
        trial, step = walk.advance()
        if iteration > _PATIENCE:
            short_step = min(1e3, 1.1 * short_step)
        last = iteration == controls.max_iter
        settled = walk.settled(np.inf if last else short_step)
        if controls.callback is None and not np.count_nonzero(settled):
            continue

        bound = step.bound()
        tighter = bound < progress.bound[active]
        progress.bound[active[tighter]] = bound[tighter]
        progress.witness[active[tighter]] = trial[tighter]
        done = settled & (progress.bound[active] <= (1 + target) * walk.attained)
        progress.point[active] = np.where(done[:, None], walk.image, walk.point)
        progress.attained[active] = walk.attained
        progress.iterations[active] = iteration
        progress.converged[active] = done
        if controls.callback is not None:
            controls.callback(solution(progress.copy()))
        if iteration % _NUDGE_EVERY == 0:
            walk.nudge(progress.bound[active], problem.start[active])
        finished = np.count_nonzero(done)
        if finished == len(active):
            break
        if finished:
            active = active[~done]
            walk.keep(~done)
    else:
        _warn_unconverged(progress, controls)
    return solution(progress)


class _Walk:
    """Anderson-mixed steps, with a plain step from the best point after any that does harm."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.point = self.image = self.residual = self.trial = problem.start
        self.attained = np.full(len(problem.start), -np.inf)
        self.mixer: Anderson | None = None
        self.retreating: Array | None = None

    def advance(self) -> tuple[Array, Step]:
        """Evaluate the trial point, and choose the next."""
        trial, step = self.trial, self.problem.step(self.trial)
        point, image, attained = trial, step.image, step.attained
        worse = step.estimate < (1 - self.problem.allowance) * self.attained
        if self.retreating is not None:
            worse &= ~self.retreating  # A plain step can only seem worse, through round-off.
        self.retreating = worse if np.count_nonzero(worse) else None
        if self.retreating is not None:
            point = np.where(worse[:, None], self.point, point)
            image = np.where(worse[:, None], self.image, image)
            attained = np.where(worse, self.attained, attained)
        self.point, self.image, self.attained, self.residual = point, image, attained, image - point

        if self.mixer is None:
            self.mixer, self.trial = Anderson(image, self.residual), image
        else:
            self.trial = self.mixer.propose(image, self.residual)
        if self.retreating is not None:
            self.trial = np.where(worse[:, None], image, self.trial)
        return trial, step

    def nudge(self, bound: Array, start: Array) -> None:
        """Move off a saddle: a point that stands still, far from its bound.

        Mixing can push a needed direction below round-off, and the start has all directions.
        """
        gap = bound - self.attained
        step = np.sqrt(np.vecdot(self.residual, self.residual).real)
        stuck = (gap > 1e-7 * bound) & (step * bound < 1e-6 * gap)
        if stuck.any():
            self.trial = np.where(stuck[:, None], unit_rows(self.image + 1e-4 * start), self.trial)
            self.retreating = stuck if self.retreating is None else stuck | self.retreating

    def settled(self, short_step: float) -> Array:
        """Whether the step, and five times the mixer's estimate of the error left, are short."""
        room = short_step**2 - np.vecdot(self.residual, self.residual).real
        if np.count_nonzero(room >= 0):
            error = self.residual if self.trial is self.image else self.trial - self.image
            room -= 25 * np.vecdot(error, error).real
        return room >= 0

    def keep(self, problems: Array) -> None:
        self.problem.keep(problems)
        self.point, self.image = self.point[problems], self.image[problems]
        self.attained, self.trial = self.attained[problems], self.trial[problems]
        if self.mixer is not None:
            self.mixer.keep(problems)
        if self.retreating is not None:
            self.retreating = self.retreating[problems]


def _warn_unconverged(progress: Progress, controls: Controls) -> None:
    open_ = ~progress.converged
    gap = np.max(1 - progress.attained[open_] / progress.bound[open_])
    which = f" for {open_.sum()} of {open_.size} problems" if open_.size > 1 else ""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("bures."):
        level, frame = level + 1, frame.f_back
    warnings.warn(
        f"no convergence in {controls.max_iter} steps{which}: the relative gap is {gap:.2g}, and "
        f"tol is {controls.tol:g}. `lower` and `upper` still hold; raise max_iter to narrow them.",
        ConvergenceWarning,
        stacklevel=level,
    )

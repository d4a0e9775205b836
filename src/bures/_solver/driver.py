"""The Python face of the core's one iteration loop: its options, its callback and its warning."""

import math
import numbers
from typing import Any, Protocol

import numpy as np

from bures import _core
from bures._arrays import EPS, Array
from bures._input.checks import as_size, warn
from bures._solution import Callback, ConvergenceWarning, Solution
from bures._solver.progress import Maximum, Progress, Report

TOL = 1e-9
MAX_ITER = 10_000
RESTLESS = 1e-3


class Controls:
    """The options that every solver takes, checked."""

    def __init__(self, tol: float, max_iter: int, callback: Callback | None) -> None:
        if not isinstance(tol, (float, numbers.Real)) or not 0 <= tol < 1:
            raise ValueError(f"tol must be a number from 0 to below 1, not {tol!r}")
        if callback is not None and not callable(callback):
            raise ValueError(f"callback must be callable, not {callback!r}")
        self.tol, self.callback = float(tol), callback
        self.max_iter = min(as_size(max_iter, "max_iter"), 2**53)

    def reachable(self, allowance: float) -> float:
        """The tolerance, raised to what round-off permits."""
        return max(self.tol, 4 * allowance)

    def margin(self, allowance: float) -> float:
        """By how much bounds are widened. What tol can spare covers the input's factoring too."""
        return max(allowance, min(self.reachable(allowance), TOL) / 20)

    def settings(
        self, allowance: float, ceiling: float | None, most_steps: int | None = None
    ) -> tuple[Any, ...]:
        """As the core's driver takes them."""
        tol, steps = self.reachable(allowance), min(self.max_iter, most_steps or self.max_iter)
        return tol, tol - 2 * self.margin(allowance), allowance, ceiling, steps


def round_off_allowance(dimension: int, terms: int = 1) -> float:
    """The relative amount by which floating-point bounds are widened."""
    return 2 * EPS * (8 + dimension + math.sqrt(terms))


class Run:
    """One call of the driver, on a batch of problems whose points have `entries` numbers.

    The ceiling is a bound that is known beforehand: a float, or an array of the batch's shape.
    """

    def __init__(
        self,
        controls: Controls,
        allowance: float,
        ceiling: Any,
        batch: tuple[int, ...],
        entries: int,
        dtype: np.dtype[Any],
        report: Report,
        in_units: bool = False,
    ) -> None:
        self.controls, self.allowance, self.ceiling = controls, allowance, ceiling
        self.batch, self.report, self.in_units = batch, report, in_units
        self.tol = controls.reachable(allowance)
        self.margin = controls.margin(allowance)
        count = math.prod(batch)
        self.progress = Progress(
            np.empty((count, 5)), np.empty((2, count, entries), dtype), np.zeros(count)
        )

    def arguments(self, most_steps: int | None = None) -> tuple[Any, ...]:
        """What the core's driver takes."""
        common = self.ceiling if isinstance(self.ceiling, float) else None
        if common is None:
            self.progress.records[:, 1] = self.ceiling.ravel()
        settings = self.controls.settings(self.allowance, common, most_steps)
        after_step = None if self.controls.callback is None else self.call_back
        return settings, self.progress.records, self.progress.points, after_step

    def finish(self) -> Solution:
        best = Maximum(self.progress, self.batch, self.margin, self.ceiling)
        if not (best.converged.all() if self.batch else best.converged):
            _warn_unconverged(self.progress, self.controls)
        if self.in_units:
            _require_settled(best)
        return self.report(best)

    def call_back(self) -> None:
        assert self.controls.callback is not None
        known = Progress(*(array.copy() for array in self.progress))
        self.controls.callback(self.report(Maximum(known, self.batch, self.margin, self.ceiling)))


class Problem(Protocol):
    """A batch of maximisations, each of a non-negative objective over vectors of norm one."""

    start: Array
    allowance: float
    ceiling: float  # A bound that is known beforehand.

    def step(self, problems: Array, point: Array) -> tuple[Array, Array, Array]:
        """For these rows of the batch: the plain step, the objective, and an upper bound.

        The step has norm one, and is never worse than the point.
        """


def solve(problem: Problem, controls: Controls, batch: tuple[int, ...], report: Report) -> Solution:
    """Iterate until every problem's bounds meet; `report` turns the maximum into a `Solution`."""
    start = problem.start
    run = Run(
        controls, problem.allowance, problem.ceiling, batch, start.shape[1], start.dtype, report
    )
    _core.native.iterate(problem, *run.arguments())
    return run.finish()


def _require_settled(best: Maximum) -> None:
    """The bounds cannot see features in small units. If those still move, it has not converged."""
    is_restless = best.converged & (best.unrest > RESTLESS)
    if is_restless.any() if best.batch else is_restless:
        best.converged = best.converged ^ is_restless
        warn(
            ConvergenceWarning(
                "the bounds have met, but the input barely determines the matrix's smallest "
                f"features: a step still moves them by {np.max(best.unrest * is_restless):.1g} of "
                "their size"
            )
        )


def _warn_unconverged(progress: Progress, controls: Controls) -> None:
    attained, bound, steps, converged, _ = progress.records.T
    open_ = converged == 0
    gap = np.max(1 - attained[open_] / bound[open_])
    which = f" for {open_.sum()} of {open_.size} problems" if open_.size > 1 else ""
    most = int(steps[open_].max())
    advice = "raise max_iter to" if most >= controls.max_iter else "more steps would not"
    warn(
        ConvergenceWarning(
            f"no convergence in {most} steps{which}: the relative gap is {gap:.2g}, "
            f"and tol is {controls.tol:g}. `lower` and `upper` still hold; {advice} narrow them."
        )
    )

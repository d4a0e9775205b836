"""The Python face of the core's one iteration loop: its options, its callback and its warning."""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from bures._arrays import EPS
from bures._input.checks import as_size, warn
from bures._solution import Callback, ConvergenceWarning, Solution
from bures._solver.progress import RECORD, Maximum, Progress, Report

TOL = 1e-9
MAX_ITER = 10_000


class Settings(NamedTuple):
    """When to stop. `Settings` in _core/driver/problems.hpp explains the fields."""

    tol: float
    target: float
    allowance: float
    ceiling: float | None
    max_iter: int


class Controls:
    """The options that every solver takes, checked."""

    __slots__ = ("callback", "max_iter", "tol")

    def __init__(self, tol: float, max_iter: int, callback: Callback | None) -> None:
        self.tol, self.max_iter, self.callback = tol, max_iter, callback
        if tol is TOL and max_iter is MAX_ITER and callback is None:
            return
        if not isinstance(tol, (float, numbers.Real)) or not 0 <= tol < 1:
            raise ValueError(f"tol must be a number from 0 to below 1, not {tol!r}")
        if callback is not None and not callable(callback):
            raise ValueError(f"callback must be callable, not {callback!r}")
        self.tol, self.max_iter = float(tol), min(as_size(max_iter, "max_iter"), 2**53)

    def reachable(self, allowance: float) -> float:
        """The tolerance, raised to what round-off permits."""
        return max(self.tol, 4 * allowance)

    def margin(self, allowance: float) -> float:
        """By how much bounds are widened. What tol can spare covers the input's factoring too."""
        return max(allowance, min(self.reachable(allowance), TOL) / 20)

    def settings(
        self, allowance: float, ceiling: float | None, most_steps: int | None = None
    ) -> Settings:
        tol, steps = self.reachable(allowance), min(self.max_iter, most_steps or self.max_iter)
        return Settings(tol, tol - 2 * self.margin(allowance), allowance, ceiling, steps)


def round_off_allowance(dimension: int, terms: int = 1) -> float:
    """The relative amount by which floating-point bounds are widened."""
    return 2 * EPS * (8 + dimension + math.sqrt(terms))


def new_progress(problems: int, entries: int, dtype: np.dtype[Any]) -> Progress:
    """For problems whose points have `entries` numbers."""
    return Progress(np.empty(problems, RECORD), np.empty((2, problems, entries), dtype))


class DriverCall:
    """One call of the core's driver on a batch of problems, and the way to its `Solution`.

    The ceiling is a bound that is known beforehand: a float, or an array of the batch's shape.
    """

    def __init__(
        self,
        controls: Controls,
        allowance: float,
        ceiling: Any,
        batch: tuple[int, ...],
        progress: Progress,
        report: Report,
    ) -> None:
        self.controls, self.allowance, self.ceiling = controls, allowance, ceiling
        self.batch, self.progress, self.report = batch, progress, report
        self.tol, self.margin = controls.reachable(allowance), controls.margin(allowance)

    def arguments(self, most_steps: int | None = None) -> dict[str, Any]:
        """Those that each solver of the core takes."""
        common = self.ceiling if isinstance(self.ceiling, float) else None
        if common is None:
            self.progress.records["bound"] = self.ceiling.ravel()
        return {
            "settings": self.controls.settings(self.allowance, common, most_steps),
            "progress": self.progress,
            "after_step": None if self.controls.callback is None else self.call_back,
        }

    def finish(self) -> Solution:
        best = Maximum(self.progress, self.batch, self.margin, self.ceiling)
        best.is_final = True
        if not (best.converged.all() if self.batch else best.converged):
            _warn_unconverged(self.progress, self.controls)
        return self.report(best)

    def call_back(self) -> None:
        assert self.controls.callback is not None
        known = Progress(*(array.copy() for array in self.progress))
        self.controls.callback(self.report(Maximum(known, self.batch, self.margin, self.ceiling)))


def _warn_unconverged(progress: Progress, controls: Controls) -> None:
    open_ = progress.records["converged"] == 0
    records = progress.records[open_]
    gap = np.max(1 - records["attained"] / records["bound"])
    which = f" for {open_.sum()} of {open_.size} problems" if open_.size > 1 else ""
    most = int(records["iterations"].max())
    advice = "raise max_iter to" if most >= controls.max_iter else "more steps would not"
    warn(
        ConvergenceWarning(
            f"no convergence in {most} steps{which}: the relative gap is {gap:.2g}, "
            f"and tol is {controls.tol:g}. `lower` and `upper` still hold; {advice} narrow them."
        )
    )

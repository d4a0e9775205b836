"""Scoring any solver's answer against a known optimum, or else a tightly certified one."""

import warnings
from typing import Any

import numpy as np

import bures
from bures_bench._problems.instance import Answer, Instance
from bures_bench._problems.kinds import PROBLEMS

REFERENCE_TOL = 1e-11
SOLVED_WITHIN = 1e-6


class Scorer:
    def __init__(self, instance: Instance, planted: float | None = None) -> None:
        self.instance, self.problem = instance, PROBLEMS[instance.problem]
        self.scale = self.problem.scale(instance)
        self.best: Any = None
        known: Any = self.problem.closed_form(instance) if planted is None else planted
        if self.problem.exact is not None:
            known = self.problem.exact(instance)
        else:
            # If the reference stops early, its wider bounds count against the answers.
            with warnings.catch_warnings(action="ignore", category=bures.ConvergenceWarning):
                reference = self.problem.solve(instance, tol=REFERENCE_TOL)
            self.best = self.problem.optimiser(reference)
            if self.problem.draw is not None:  # Its optimiser has several forms.
                self.best = self.problem.feasible(instance, self.best)
        if known is None:
            self.lower, self.upper, self.optimum = reference.lower, reference.upper, reference.value
        else:
            self.lower = self.upper = self.optimum = known
        self.optimum, self.truth = (
            float(np.mean(self.optimum)),
            "bounds" if known is None else "exact",
        )

    def score(self, answer: Answer) -> dict[str, Any]:
        """The columns `status`, `value`, `error` and `matrix_error`, or a `ValueError`."""
        columns = {}
        value: Any = answer.value
        if self.best is None:
            value = answer.matrix if value is None else value
            if np.shape(value) != np.shape(self.lower):
                raise ValueError(
                    f"the answer has shape {np.shape(value)}, not {np.shape(self.lower)}"
                )
        elif answer.matrix is not None:
            best = self.best
            matrix = np.asarray(answer.matrix)
            if matrix.dtype.kind not in "iufc" or not np.isfinite(matrix).all():
                raise ValueError("the answer is not an array of finite numbers")
            with np.errstate(all="ignore"):
                matrix = self.problem.feasible(self.instance, matrix)
                if matrix.shape != best.shape:
                    raise ValueError(f"the answer has shape {matrix.shape}, not {best.shape}")
                if not np.isfinite(matrix).all():
                    raise ValueError("the answer cannot be made feasible")
                value = self.problem.value(self.instance, matrix)
                columns["matrix_error"] = np.linalg.norm(matrix - best) / np.linalg.norm(best)
        if value is None or not np.isfinite(value).all():
            raise ValueError("the answer has no finite value")
        farthest = np.maximum(value - self.lower, self.upper - value)
        error = float(np.max(farthest)) / self.scale
        status = "solved" if error <= SOLVED_WITHIN else "inaccurate"
        return columns | {"status": status, "value": float(np.mean(value)), "error": error}

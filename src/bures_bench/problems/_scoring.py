"""Scoring any solver's answer against a known optimum, or else a tightly certified one."""

import warnings
from typing import Any, NamedTuple

import numpy as np

import bures
from bures_bench._solving.instance import Answer, Instance
from bures_bench.problems import PROBLEMS

REFERENCE_TOL = 1e-11
SOLVED_WITHIN = 1e-6


class Scorer(NamedTuple):
    instance: Instance
    optimum: Any
    lower: Any
    upper: Any
    truth: str  # Whether the optimum is "exact", or from the library's "bounds".
    scale: float
    optimiser: Any = None

    @classmethod
    def of(cls, instance: Instance, planted: float | None = None) -> "Scorer":
        problem, optimiser = PROBLEMS[instance.problem], None
        known = problem.closed_form(instance) if planted is None else planted
        if problem.optimised:
            # If the reference stops early, its wider bounds count against the answers.
            with warnings.catch_warnings(action="ignore", category=bures.ConvergenceWarning):
                best = problem.solve(instance, tol=REFERENCE_TOL)
            optimiser = problem.optimiser(instance, best)
        scale = problem.scale(instance)
        if known is None:
            return cls(instance, best.value, best.lower, best.upper, "bounds", scale, optimiser)
        return cls(instance, known, known, known, "exact", scale, optimiser)

    def score(self, answer: Answer) -> dict[str, Any]:
        """The columns `status`, `value`, `error` and `matrix_error`, or a `ValueError`."""
        problem, best, columns = PROBLEMS[self.instance.problem], self.optimiser, {}
        value: Any = answer.value
        if not problem.optimised:
            value = answer.matrix if value is None else value
        elif answer.matrix is not None:
            matrix = np.asarray(answer.matrix)
            if matrix.dtype.kind not in "iufc" or not np.isfinite(matrix).all():
                raise ValueError("the answer is not an array of finite numbers")
            with np.errstate(all="ignore"):
                matrix = problem.feasible(self.instance, matrix)
                if matrix.shape != best.shape:
                    raise ValueError(f"the answer has shape {matrix.shape}, not {best.shape}")
                if not np.isfinite(matrix).all():
                    raise ValueError("the answer cannot be made feasible")
                value = problem.value(self.instance, matrix)
                columns["matrix_error"] = np.linalg.norm(matrix - best) / np.linalg.norm(best)
        if value is None or not np.isfinite(value).all():
            raise ValueError("the answer has no finite value")
        if np.shape(value) != np.shape(self.lower):
            raise ValueError(f"the answer has shape {np.shape(value)}, not {np.shape(self.lower)}")
        farthest = np.maximum(value - self.lower, self.upper - value)
        error = float(np.max(farthest) / self.scale)
        status = "solved" if error <= SOLVED_WITHIN else "inaccurate"
        return columns | {"status": status, "value": float(np.mean(value)), "error": error}

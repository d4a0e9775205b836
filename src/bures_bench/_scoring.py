"""Scoring any solver's answer against a tightly certified optimum."""

import warnings
from typing import Any

import numpy as np

import bures
from bures_bench._instance import Answer, Instance
from bures_bench._problems import PROBLEMS

REFERENCE_TOL = 1e-11
SOLVED_WITHIN = 1e-6


class Scorer:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, PROBLEMS[instance.problem]
        # If the reference stops early, its wider bounds count against the answers.
        with warnings.catch_warnings(action="ignore", category=bures.ConvergenceWarning):
            self.reference = self.problem.solve(instance, tol=REFERENCE_TOL)
        self.optimum = float(np.mean(self.reference.value))
        self.scale = self.problem.scale(instance)

    def score(self, answer: Answer) -> dict[str, Any]:
        """The columns `status`, `value`, `error` and `matrix_error`, or a `ValueError`."""
        columns = {}
        value: Any = answer.value
        if answer.matrix is not None:
            best = self.problem.optimiser(self.reference)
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
        farthest = np.maximum(value - self.reference.lower, self.reference.upper - value)
        error = float(np.max(farthest)) / self.scale
        status = "solved" if error <= SOLVED_WITHIN else "inaccurate"
        return columns | {"status": status, "value": float(np.mean(value)), "error": error}

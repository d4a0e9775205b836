"""The least Σ ω_j B(X_j, S)² over positive semidefinite S: the paper's equation (13)."""

from typing import Any

import numpy as np

import bures
from bures_bench._solving.instance import Array, Instance
from bures_bench._solving.matrices import adjoint, positive_power, trace
from bures_bench.problems._problem import Problem


class Barycenter(Problem):
    title = "Barycenter"
    stacked = True
    normalised = False
    takes = ("matrices", "weights", "datasets")

    def solve(self, instance: Instance, **options: Any) -> bures.Solution:
        return bures.barycenter(instance.data, instance.weights, **options)

    def feasible(self, instance: Instance, matrix: Array) -> Array:
        """A matrix that is positive already is left alone, so small entries keep their digits."""
        matrix = (matrix + adjoint(matrix)) / 2
        values = np.linalg.eigvalsh(matrix)
        return matrix if values[0] > -1e-14 * values[-1] else positive_power(matrix, 1)

    def value(self, instance: Instance, matrix: Array) -> Array:
        return instance.weights @ bures.distance(instance.data, matrix) ** 2

    def scale(self, instance: Instance) -> float:
        return float(instance.weights @ trace(instance.data)) or 1.0


PROBLEM = Barycenter()

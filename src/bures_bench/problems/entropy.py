"""The largest log₂ F(ρ_AB, I ⊗ σ_B): the first problem of the paper's equation (86)."""

from typing import Any

import bures
from bures_bench._solving.instance import Array, Instance
from bures_bench.problems._objectives import conditional_entropy
from bures_bench.problems._problem import Problem


class MaxEntropy(Problem):
    title = "Max-conditional entropy"
    bipartite = True
    takes = ("batch", "factored")

    def solve(self, instance: Instance, **options: Any) -> bures.Solution:
        return bures.quantum.max_conditional_entropy(instance.argument, instance.dims, **options)

    def value(self, instance: Instance, matrix: Array) -> Array:
        return conditional_entropy(instance, matrix, 0.5)

    def symmetry(self, size: int, dims: Any) -> bures.Symmetry:
        return bures.Depolarizing(dims, 0)


PROBLEM = MaxEntropy()

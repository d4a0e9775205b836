"""The largest −D_α(ρ_AB ‖ I ⊗ σ_B) over states σ_B."""

from typing import Any

import bures
from bures.quantum import renyi_conditional_entropy
from bures_bench._solving.instance import Array, Instance
from bures_bench.problems._objectives import conditional_entropy
from bures_bench.problems._problem import Problem


class RenyiEntropy(Problem):
    title = "Rényi conditional entropy"
    bipartite = True
    takes = ("alpha",)

    def solve(self, instance: Instance, **options: Any) -> bures.Solution:
        return renyi_conditional_entropy(instance.data, instance.dims, instance.alpha, **options)

    def value(self, instance: Instance, matrix: Array) -> Array:
        return conditional_entropy(instance, matrix, instance.alpha)


PROBLEM = RenyiEntropy()

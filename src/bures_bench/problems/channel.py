"""The largest F(ρ, Λ(σ)) over states σ, for a random channel Λ."""

from typing import Any

import numpy as np

import bures
from bures_bench._solving.instance import Array, Instance
from bures_bench._solving.matrices import adjoint, isometry, positive_power
from bures_bench.problems._objectives import factor_of, fidelity_from
from bures_bench.problems._problem import Problem


class Precompensation(Problem):
    title = "Fidelity through a channel"
    takes = ("matrices",)  # Kraus operators.

    def solve(self, instance: Instance, **options: Any) -> bures.Solution:
        return bures.quantum.precompensate(instance.data, instance.kraus, **options)

    def value(self, instance: Instance, matrix: Array) -> Array:
        output = np.hstack(instance.kraus @ positive_power(matrix, 0.5))
        return fidelity_from(adjoint(factor_of(instance)) @ output)

    def random_extras(self, rng: np.random.Generator, size: int, count: int) -> dict[str, Array]:
        return {"kraus": isometry(rng, count * size, size).reshape(-1, size, size)}


PROBLEM = Precompensation()

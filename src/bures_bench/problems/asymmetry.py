"""The largest F(ρ, σ) over the states σ that are invariant under permutations of the qubits."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import bures
from bures_bench._solving.instance import Array, Instance
from bures_bench._solving.matrices import positive_power
from bures_bench.problems._objectives import factor_of, fidelity_from
from bures_bench.problems._problem import Problem
from bures_bench.problems.ensembles import are_qubits, named_in

_permutations = cache(bures.Permutations)  # Finding their blocks takes time.


class Asymmetry(Problem):
    title = "Fidelity of asymmetry"

    def solve(self, instance: Instance, **options: Any) -> bures.Solution:
        return bures.quantum.fidelity_of_asymmetry(instance.data, instance.symmetry, **options)

    def feasible(self, instance: Instance, matrix: Array) -> Array:
        return super().feasible(instance, instance.symmetry.average(matrix))

    def value(self, instance: Instance, matrix: Array) -> Array:
        return fidelity_from(positive_power(matrix, 0.5) @ factor_of(instance))

    def symmetry(self, size: int, dims: Any) -> bures.Symmetry:
        return _permutations(2, max(1, size.bit_length() - 1))

    def complaints(self, experiment: dict[str, Any]) -> Iterator[tuple[str, str]]:
        have_own_symmetry = all(self.ensembles[name].problems for name in named_in(experiment))
        if not (are_qubits(experiment) or have_own_symmetry):
            yield "dimensions", "asymmetry is under permutations of qubits, so give powers of two"


PROBLEM = Asymmetry()

"""What a problem has to say of itself."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import bures
from bures_bench._solving.instance import Array, Instance
from bures_bench._solving.matrices import positive_power, trace
from bures_bench.problems.ensembles import ENSEMBLES


class Problem:
    """The defaults suit a search for the best state, given one state."""

    title: str
    bipartite = False  # Whether the state has two subsystems.
    stacked = False  # Whether an instance is a stack of matrices.
    matrices: int | None = None  # In the stack, if that is fixed.
    normalised = True  # Whether a user's own matrices must have trace one.
    optimised = True  # If not, there is only a value to compute.
    ensembles = ENSEMBLES
    # In place of the config's, if its ensembles are not states.
    default_ensemble: str | None = None
    takes: tuple[str, ...] = ()  # The keys of an experiment that only some problems use.

    def solve(self, instance: Instance, **options: Any) -> Any:
        """The library's call."""
        raise NotImplementedError

    def optimiser(self, instance: Instance, solution: bures.Solution) -> Array:
        """The library's answer, in the form that `feasible` gives."""
        return solution.matrix

    def feasible(self, instance: Instance, matrix: Array) -> Array:
        """An answer that keeps the constraints, so that no solver gains by breaking one."""
        positive = positive_power(matrix, 1)
        return positive / trace(positive)[..., None, None]

    def value(self, instance: Instance, matrix: Array) -> Any:
        """What a feasible answer attains."""
        raise NotImplementedError

    def closed_form(self, instance: Instance) -> Any:
        """The optimum, where it can be found without the library; otherwise None."""
        return None

    def scale(self, instance: Instance) -> float:
        """Errors are relative to this."""
        return 1.0

    def yardstick(self, instance: Instance) -> Callable[[], object]:
        """A plain call to compare times with: one `eigh` of the input, or a factor's thin SVD."""
        if instance.factored:
            return partial(np.linalg.svd, instance.data, full_matrices=False)
        return partial(np.linalg.eigh, instance.data)

    def symmetry(self, size: int, dims: Any) -> bures.Symmetry | None:
        return None

    def random_extras(self, rng: np.random.Generator, size: int, count: int) -> dict[str, Array]:
        """Fields of an instance that are drawn after its state, even for a user's own state."""
        return {}

    def easy_case(self, is_complex: bool) -> dict[str, Any]:
        """The fields of the `Case` on which solvers warm up."""
        return {"dimension": 2, "ensemble": "hilbert_schmidt" if is_complex else "wishart"}

    def complaints(self, experiment: dict[str, Any]) -> Iterator[tuple[str, str]]:
        """What is wrong with an experiment in the config, each as a key and a reason."""
        yield from ()


class Formula(Problem):
    """A function of a stack of matrices, with nothing to optimise. It has a `closed_form`."""

    stacked, normalised, optimised = True, False, False

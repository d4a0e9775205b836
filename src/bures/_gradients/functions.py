"""The functions of `bures.torch` and `bures.jax`, for any library that can run an `Operation`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from bures import quantum
from bures._gradients import operations as rules
from bures._gradients.operations import FACTOR, KET, MATRIX, VECTOR, Operation
from bures._input.factor import Factor
from bures._input.objects import carried_dims, leaves
from bures._solution import Solution
from bures._symmetry.base import Symmetry

SOLUTION_FIELDS = 6  # The value, its bounds, the steps, convergence and the matrix. Blocks follow.


class Backend(Protocol):
    def owns(self, value: Any) -> bool:
        """Whether it is one of the library's arrays."""

    def as_array(self, value: Any) -> Any: ...

    def stack(self, arrays: Sequence[Any]) -> Any: ...

    def constant(self, value: Any, name: str) -> Any:
        """An argument in which there is no derivative, for NumPy."""

    def run(self, operation: Operation, arrays: Sequence[Any]) -> Sequence[Any]:
        """Its outputs, differentiable."""


@dataclass(frozen=True)
class Held:
    """An optimiser that is already built."""

    arrays: tuple[Any, ...]

    def matrix(self) -> Any:
        return self.arrays[0]

    def blocks(self) -> tuple[Any, ...]:
        return self.arrays[1:]


def solution_of(outputs: Sequence[Any]) -> Solution:
    value, lower, upper, iterations, converged, *arrays = outputs
    return Solution(value, lower, upper, iterations, converged, Held(tuple(arrays)))


class _Base:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def _array(self, value: Any) -> Any:
        if isinstance(value, list | tuple) and any(map(self._backend.owns, leaves(value))):
            return self._backend.stack([self._array(item) for item in value])
        return self._backend.as_array(value)

    def _matrix(self, value: Any, *, kets: int = 0) -> tuple[Any, str]:
        """An array with `kets` axes holds kets in its last one."""
        if isinstance(value, Factor):
            array = self._array(value.array)
            return array[:, None] if array.ndim == 1 else array, FACTOR
        array = self._array(value)
        if kets and array.ndim == kets:
            return array[..., None], KET
        return array, KET if array.ndim > 1 and array.shape[-1] == 1 < array.shape[-2] else MATRIX

    def _weighted(self, stack: tuple[Any, str], weights: Any) -> list[tuple[Any, str]]:
        array, kind = stack
        array = array[None] if array.ndim == 2 else array
        if weights is None:
            weights = [1.0] * (array.shape[-3] if array.ndim > 2 else 1)
        return [(array, kind), (self._array(weights), VECTOR)]

    def _run(self, rule: Any, arguments: Sequence[tuple[Any, str]], **options: Any) -> Any:
        arrays, kinds = zip(*arguments, strict=True)
        outputs = self._backend.run(Operation(rule, kinds, options), arrays)
        return outputs[0] if len(outputs) == 1 else solution_of(outputs)


class Functions(_Base):
    def fidelity(self, a: Any, b: Any) -> Any:
        """`bures.fidelity`, differentiable in both matrices."""
        return self._run(rules.fidelity, [self._matrix(a), self._matrix(b)])

    def distance(self, a: Any, b: Any) -> Any:
        """`bures.distance`, differentiable in both matrices. At zero its gradient is zero."""
        return self._run(rules.distance, [self._matrix(a), self._matrix(b)])

    def gaussian_distance(self, mean_a: Any, a: Any, mean_b: Any, b: Any) -> Any:
        """`bures.gaussian_distance`, differentiable in all four."""
        means = [(self._array(mean), VECTOR) for mean in (mean_a, mean_b)]
        return self._run(rules.distance, [self._matrix(a), self._matrix(b), *means])

    def project(self, matrix: Any, symmetry: Symmetry, **options: Any) -> Solution:
        """`bures.project`. The value is differentiable."""
        return self._run(rules.project, [self._matrix(matrix)], symmetry=symmetry, **options)

    def barycenter(self, matrices: Any, weights: Any = None, **options: Any) -> Solution:
        """`bures.barycenter`. The value and the matrix are differentiable, in the weights too."""
        return self._run(
            rules.barycenter, self._weighted(self._matrix(matrices), weights), **options
        )


class QuantumFunctions(_Base):
    """The fidelity-based quantities of `bures.quantum`. Their values are differentiable."""

    def _nearest(self, solve: Any, rho: Any, **options: Any) -> Solution:
        return self._run(rules.nearest_state, [self._matrix(rho, kets=1)], solve=solve, **options)

    def fidelity_of_asymmetry(self, rho: Any, symmetry: Symmetry, **options: Any) -> Solution:
        return self._nearest(quantum.fidelity_of_asymmetry, rho, symmetry=symmetry, **options)

    def fidelity_of_coherence(self, rho: Any, **options: Any) -> Solution:
        return self._nearest(quantum.fidelity_of_coherence, rho, **options)

    def guessing_probability(self, rho: Any, **options: Any) -> Solution:
        return self._nearest(quantum.guessing_probability, rho, **options)

    def geometric_entanglement(self, rho: Any, dims: Any = None, **options: Any) -> Solution:
        dims = carried_dims(rho, "rho") if dims is None else dims
        return self._nearest(quantum.geometric_entanglement, rho, dims=dims, sign=-1, **options)

    def precompensate(self, target: Any, channel: Any, **options: Any) -> Solution:
        channel = self._backend.constant(channel, "channel")
        return self._nearest(quantum.precompensate, target, channel=channel, **options)

    def max_conditional_entropy(
        self, rho: Any, dims: Any = None, *, of: Any = None, given: Any = None, **options: Any
    ) -> Solution:
        options |= {
            "dims": carried_dims(rho, "rho") if dims is None else dims,
            "of": of,
            "given": given,
        }
        return self._run(rules.max_conditional_entropy, [self._matrix(rho, kets=1)], **options)

    def mean_state(self, states: Any, probabilities: Any = None, **options: Any) -> Solution:
        arguments = self._weighted(self._matrix(states, kets=2), probabilities)
        return self._run(rules.mean_state, arguments, **options)

    def discriminate(self, states: Any, priors: Any = None, **options: Any) -> Solution:
        arguments = self._weighted(self._matrix(states, kets=2), priors)
        return self._run(rules.discriminate, arguments, **options)

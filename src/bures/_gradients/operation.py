"""One call of a differentiable function, as a map between plain arrays.

A gradient g means d value = Re ⟨g, d argument⟩, and has the batch's shape in front.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import bures
from bures._arrays import Array
from bures._gradients.arguments import Argument, Packing
from bures._gradients.implicit import Factoring, Linearisation
from bures._gradients.slopes import Explicit
from bures._input.checks import as_numbers, quietly
from bures._input.factor import Factor, as_factor
from bures._solution import Solution
from bures.quantum._diamond import WorstCase
from bures.quantum._recovery import Recovery

# Takes the arguments and the options, and gives the result and a function for the gradients.
Rule = Callable[..., tuple[Any, Callable[[], Sequence[Array | None]]]]

# For each kind of result, its fields that move with the value, and in which direction.
SIGNS: dict[type, dict[str, int]] = {
    float: {"value": 1},
    Solution: {"value": 1, "lower": 1, "upper": 1},
    WorstCase: {"value": 1, "lower": 1, "upper": 1},
    Recovery: {"value": 1, "lower": 1, "upper": 1, "infidelity": -1},
}
COUNTS = ("iterations", "converged")


@dataclass(frozen=True)
class Held:
    """An optimiser that is already built."""

    arrays: tuple[Any, ...]

    def matrix(self) -> Any:
        return self.arrays[0]

    def blocks(self) -> tuple[Any, ...]:
        return self.arrays[1:]


def flatten(solution: Solution) -> list[Any]:
    """The fields that move with the value, the counts, the matrix and the blocks."""
    fields = [getattr(solution, name) for name in (*SIGNS[type(solution)], *COUNTS)]
    return [*fields, solution.matrix, *solution.blocks]


def unflatten(kind: type, outputs: Sequence[Any]) -> Any:
    if kind is float:
        return outputs[0]
    names, outputs = (*SIGNS[kind], *COUNTS), list(outputs)
    fields = dict(zip(names, outputs, strict=False))
    return kind(**fields, _optimiser=Held(tuple(outputs[len(names) :])))


@dataclass(frozen=True, eq=False)
class Operation:
    """Its methods take one array for each argument that is no constant."""

    rule: Rule
    kind: type  # Of the result.
    packings: tuple[Packing, ...]
    options: dict[str, Any] = field(default_factory=dict)
    has_matrix_derivative: bool = False

    @property
    def signs(self) -> list[int]:
        """Of the first outputs."""
        return list(SIGNS[self.kind].values())

    @property
    def first_matrix(self) -> int:
        return len(self.signs) + len(COUNTS)

    def evaluate(self, arrays: Sequence[Array], *, with_gradients: bool) -> list[Array]:
        """The flattened result, and then any gradients."""
        return self._outputs(self._arguments(arrays), with_gradients=with_gradients)

    def rehearse(self, arrays: Sequence[Any], *, with_gradients: bool) -> list[Array]:
        """Outputs of the shapes and kinds that such arrays would give, whatever their numbers."""
        array = iter(arrays)
        easy = [p.placeholder(next(array)) if p.slots else p.unpack(None) for p in self.packings]
        options = {name: None if name == "callback" else x for name, x in self.options.items()}
        with quietly():
            return replace(self, options=options)._outputs(easy, with_gradients=with_gradients)

    def matrix_forward(self, given: Sequence[Array], changes: Sequence[Array]) -> list[Array]:
        """`given` are the arrays and the barycenter."""
        stack, weights = self._arguments(given[:-1])
        linear, factoring = _linearised(stack, weights, given[-1])
        moved = 0 * factoring.inverse
        if stack.array is not None:
            moved = factoring.forward(stack.push(changes[0]))
        shifted = np.zeros(1) if weights.array is None else changes[-1]
        return [linear.forward(moved, shifted)]

    def matrix_backward(self, given: Sequence[Array], gradient: Sequence[Array]) -> list[Array]:
        stack, weights = self._arguments(given[:-1])
        linear, factoring = _linearised(stack, weights, given[-1])
        in_factors, in_weights = linear.backward(*gradient)
        pairs = (stack, stack.pull(Explicit(factoring.backward(in_factors)))), (weights, in_weights)
        return [summed_to(g, x.array.shape) for x, g in pairs if x.array is not None]

    def _arguments(self, arrays: Sequence[Array]) -> list[Argument]:
        array = iter(arrays)
        return [packing.unpack(next(array) if packing.slots else None) for packing in self.packings]

    def _outputs(self, arguments: Sequence[Argument], *, with_gradients: bool) -> list[Array]:
        result, gradients = self.rule(*arguments, **self.options)
        outputs = [result] if self.kind is float else flatten(result)
        if with_gradients:
            with quietly():
                pairs = zip(gradients(), arguments, strict=True)
            outputs += [
                np.asarray(g, complex) if np.iscomplexobj(x.array) else np.real(g)
                for g, x in pairs
                if x.array is not None and g is not None
            ]
        return [np.asarray(output) for output in outputs]


def _linearised(stack: Argument, weights: Argument, mean: Array) -> tuple[Linearisation, Factoring]:
    with quietly():
        factors = as_factor(stack.given, "matrices")
        factors = factors[None] if factors.ndim == 2 else factors
        shares = raw_weights(weights, factors.shape[-3])
        if np.finfo(mean.dtype).eps > 1e-10:  # It has been rounded to the caller's precision.
            mean = bures.barycenter(Factor(factors), shares).matrix
        root = as_factor(mean, "the barycenter")
    return Linearisation(factors, shares, root), Factoring(factors)


def raw_weights(weights: Argument, count: int) -> Array:
    return np.ones(count) if weights.given is None else as_numbers(weights.given, "weights")[0]


def summed_to(gradient: Any, shape: Sequence[int]) -> Any:
    """Undoes broadcasting, for the arrays of any of the libraries."""
    if gradient.shape == shape:
        return gradient
    lead = len(gradient.shape) - len(shape)
    axes = (*range(lead), *(lead + axis for axis, size in enumerate(shape) if size == 1))
    return (gradient.sum(axes) if axes else gradient).reshape(shape)

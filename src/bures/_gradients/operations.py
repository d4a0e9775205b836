"""Each differentiable function on plain arrays: its results, and its value's gradient in each.

An optimal value has the gradient of its objective at the optimiser, so no iteration is unrolled.
A gradient g means d value = Re ⟨g, d argument⟩, and has the batch's shape in front.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

import bures
from bures._arrays import Array, adjoint, hermitian_part, squared_norm
from bures._gradients.implicit import Factoring, Linearisation
from bures._gradients.slopes import Slope, transport_roots
from bures._input.factor import Factor, as_factor
from bures._metric import compare, factor_pair
from bures._solution import Dense, Solution
from bures.quantum._channels import as_kraus
from bures.quantum._states import divide

# What an argument is. The first three have two axes of their own, and a vector has one.
MATRIX, FACTOR, KET, VECTOR = "matrix", "factor", "ket", "vector"


class Argument(NamedTuple):
    array: Array
    kind: str

    @property
    def given(self) -> Any:
        return Factor(self.array) if self.kind in (FACTOR, KET) else self.array

    def pull(self, slope: Slope) -> Array:
        return slope.in_matrix() if self.kind == MATRIX else slope.in_factor(self.array)

    def on_states(self, gradient: Array) -> Array:
        """A state is scaled to trace one, so its own direction changes nothing."""
        along = (gradient.conj() * self.array).real.sum(axis=(-2, -1), keepdims=True)
        return gradient - along * (
            np.eye(gradient.shape[-1]) if self.kind == MATRIX else self.array
        )


# Takes the arguments and the options, and gives the result and a function for the gradients.
Rule = Callable[..., tuple[Any, Callable[[], Sequence[Array]]]]


@dataclass(frozen=True, eq=False)
class Operation:
    rule: Rule
    kinds: tuple[str, ...]
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def has_matrix_derivative(self) -> bool:
        return self.rule is barycenter

    def evaluate(self, arrays: Sequence[Array], *, with_gradients: bool) -> list[Array]:
        """The value; a solution's other fields, its matrix and its blocks; then any gradients."""
        result, gradients = self.rule(*map(Argument, arrays, self.kinds), **self.options)
        outputs = [result]
        if isinstance(result, Solution):
            fields = result.value, result.lower, result.upper, result.iterations, result.converged
            outputs = [*fields, result.matrix, *result.blocks]
        if with_gradients:
            pairs = zip(gradients(), arrays, strict=True)
            outputs += [np.asarray(g, complex) if np.iscomplexobj(x) else g.real for g, x in pairs]
        return [np.asarray(output) for output in outputs]

    def placeholder(self, index: int, shape: tuple[int, ...]) -> Array:
        """A pure product state, or equal weights, from which to learn the results' shapes."""
        if self.kinds[index] == VECTOR:
            return np.ones(shape)
        return np.broadcast_to(np.eye(1, math.prod(shape[-2:])).reshape(shape[-2:]), shape)

    def matrix_forward(self, given: Sequence[Array], changes: Sequence[Array]) -> list[Array]:
        """`given` are the arguments and the barycenter."""
        linear, factoring = self._linearised(*given)
        return [
            linear.forward(factoring.forward(changes[0]) if factoring else changes[0], changes[1])
        ]

    def matrix_backward(self, given: Sequence[Array], gradient: Sequence[Array]) -> list[Array]:
        linear, factoring = self._linearised(*given)
        factors, weights = linear.backward(*gradient)
        gradients = factoring.backward(factors) if factoring else factors, weights
        return [summed_to(g, array.shape) for g, array in zip(gradients, given, strict=False)]

    def _linearised(self, stack: Array, weights: Array, mean: Array) -> tuple[Linearisation, Any]:
        is_dense = self.kinds[0] == MATRIX
        factors = as_factor(stack, "matrices") if is_dense else stack + np.zeros(1)
        if np.finfo(mean.dtype).eps > 1e-10:  # It has been rounded to the caller's precision.
            mean = bures.barycenter(Factor(factors), weights).matrix
        root = as_factor(mean, "the barycenter")
        factoring = Factoring(factors) if is_dense else None
        return Linearisation(factors, weights.astype(float), root), factoring


def summed_to(gradient: Any, shape: Sequence[int]) -> Any:
    """Undoes broadcasting, for the arrays of any of the libraries."""
    if gradient.shape == shape:
        return gradient
    lead = len(gradient.shape) - len(shape)
    axes = (*range(lead), *(lead + axis for axis, size in enumerate(shape) if size == 1))
    return (gradient.sum(axes) if axes else gradient).reshape(shape)


def fidelity(a: Argument, b: Argument) -> Any:
    factors = factor_pair(a.given, b.given)

    def gradients() -> list[Array]:
        forward, backward, nuclear = transport_roots(*factors)
        return [a.pull(Slope(0, nuclear, forward)), b.pull(Slope(0, nuclear, backward))]

    return compare(*factors, is_distance=False), gradients


def distance(a: Argument, b: Argument, *means: Argument) -> Any:
    factors = factor_pair(a.given, b.given)
    if means:
        first, second = (mean.array for mean in means)
        value = bures.gaussian_distance(first, Factor(factors[0]), second, Factor(factors[1]))
    else:
        value = compare(*factors, is_distance=True)

    def gradients() -> list[Array]:
        # At zero the distance has a corner. Zero there gives its square the right gradient.
        half = np.where(value > 0, 0.5 / np.where(value > 0, value, 1), 0)
        forward, backward, _ = transport_roots(*factors)
        slopes = [a.pull(Slope(half, -half, forward)), b.pull(Slope(half, -half, backward))]
        shift = [2 * half[..., None] * (first - second)] if means else []
        return [*slopes, *shift, *(-each for each in shift)]

    return value, gradients


def project(matrix: Argument, **options: Any) -> Any:
    factor = as_factor(matrix.given, "matrix")
    solution = bures.project(Factor(factor), **options)

    def gradients() -> list[Array]:
        root = transport_roots(factor, as_factor(solution.matrix, "the projection"))[0]
        return [matrix.pull(Slope(1, -1, root))]

    return solution, gradients


def barycenter(matrices: Argument, weights: Argument, **options: Any) -> Any:
    factors = as_factor(matrices.given, "matrices")
    solution = bures.barycenter(Factor(factors), weights.array, **options)

    def gradients() -> list[Array]:
        mean = as_factor(solution.matrix, "the barycenter")[..., None, :, :]
        root, _, nuclear = transport_roots(factors, mean)
        distances = squared_norm(factors) + squared_norm(mean) - 2 * nuclear
        shares, in_weights = _mixing(weights.array, distances)
        return [matrices.pull(Slope(shares, -shares, root)), in_weights]

    return solution, gradients


def _mixing(weights: Array, values: Array) -> tuple[Array, Array]:
    """The weights scaled to sum to one, and the gradient in them of the values' weighted mean."""
    total = weights.sum(axis=-1, keepdims=True, dtype=float)
    shares = weights / total
    return shares, (values - (shares * values).sum(axis=-1, keepdims=True)) / total


def nearest_state(
    rho: Argument, *, solve: Callable[..., Solution], sign: int = 1, **options: Any
) -> Any:
    """For a value ± max F(ρ, Λ(σ)) + constant, where Λ is the option `channel` if there is one."""
    factor = as_factor(rho.given, "rho", state=True)
    solution = solve(Factor(factor), **options)
    if solve is bures.quantum.geometric_entanglement:  # Its blocks' shapes would hang on the data.
        solution = replace(solution, _optimiser=Dense(solution.matrix))

    def gradients() -> list[Array]:
        other, channel = as_factor(solution.matrix, "the optimiser"), options.get("channel")
        if channel is not None and not isinstance(channel, bures.Symmetry):
            images = as_kraus(channel, factor.shape[-2]) @ other[..., None, :, :]
            other = np.moveaxis(images, -3, -2).reshape(*factor.shape[:-1], -1)
        root, _, nuclear = transport_roots(factor, other)
        return [rho.on_states(rho.pull(Slope(0, sign * nuclear, root)))]

    return solution, gradients


def max_conditional_entropy(
    rho: Argument, *, dims: Any, of: Any, given: Any, **options: Any
) -> Any:
    factor = as_factor(rho.given, "rho", state=True)
    solution = bures.quantum.max_conditional_entropy(
        Factor(factor), dims, of=of, given=given, **options
    )

    def gradients() -> list[Array]:
        order, (first, second) = divide(tuple(dims), of, given)
        kept = factor[..., order, :].reshape(*factor.shape[:-2], first * second, -1)
        other = np.kron(np.eye(first), as_factor(solution.matrix, "the optimiser"))
        root, _, nuclear = transport_roots(kept, other)
        root = np.kron(root, np.eye(len(order) // (first * second)))[..., np.argsort(order), :]
        return [rho.on_states(rho.pull(Slope(0, 1 / (nuclear * math.log(2)), root)))]

    return solution, gradients


def mean_state(states: Argument, probabilities: Argument, **options: Any) -> Any:
    factors = as_factor(states.given, "states", state=True)
    solution = bures.quantum.mean_state(Factor(factors), probabilities.array, **options)

    def gradients() -> list[Array]:
        mean = as_factor(solution.matrix, "the mean")[..., None, :, :]
        root, _, nuclear = transport_roots(factors, mean)
        shares, in_weights = _mixing(probabilities.array, nuclear)
        return [states.on_states(states.pull(Slope(0, shares / 2, root))), in_weights]

    return solution, gradients


def discriminate(states: Argument, priors: Argument, **options: Any) -> Any:
    factors = as_factor(states.given, "states", state=True)
    solution = bures.quantum.discriminate(Factor(factors), priors.array, **options)

    def gradients() -> list[Array]:
        values, vectors = np.linalg.eigh(hermitian_part(solution.matrix))
        root = vectors * np.sqrt(values.clip(0))[..., None, :]
        shares, in_weights = _mixing(priors.array, squared_norm(adjoint(root) @ factors))
        return [states.on_states(states.pull(Slope(0, shares, root))), in_weights]

    return solution, gradients

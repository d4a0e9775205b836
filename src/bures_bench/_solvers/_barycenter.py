"""The paper's three barycenter iterations, with its starting point and stopping rule."""

from collections.abc import Callable, Iterator

import numpy as np

from bures_bench._problems.instance import Array
from bures_bench._problems.matrices import adjoint, compose, positive_power
from bures_bench._solvers._stopping import Iterate, definite_range, pl_bound

# Takes S, the mean transport map from S, and the range of the inputs' eigenvalues.
Update = Callable[[Array, Array, float, float], Array]


def fixed_point(matrix: Array, transport: Array, least: float, largest: float) -> Array:
    """Algorithm 2: S^−½ (Σ w (S^½ X S^½)^½)² S^−½ = T S T."""
    return transport @ matrix @ transport


def riemannian(matrix: Array, transport: Array, least: float, largest: float) -> Array:
    size = least / (2 * largest)
    move = (1 - size) * np.eye(len(matrix)) + size * transport
    return move @ matrix @ move


def projected(matrix: Array, transport: Array, least: float, largest: float) -> Array:
    """The gradient step. `iterates` does the projection, with the eigenvalues it needs anyway."""
    size = 4 * least**1.5 / largest**0.5
    return matrix - size * (np.eye(len(matrix)) - transport)


def iterates(
    stack: Array, weights: Array, update: Update, *, clip: bool = False, start: Array | None = None
) -> Iterator[Iterate]:
    least, largest = definite_range(np.linalg.eigvalsh(stack))
    root = np.tensordot(weights, positive_power(stack, 0.5), 1)
    matrix, identity = root @ root if start is None else start, np.eye(len(root))
    while True:
        values, vectors = np.linalg.eigh(matrix)
        if (clip or update is projected) and (values[0] < least or values[-1] > largest):
            values = values.clip(least, largest)
            matrix = compose(vectors, values)
        # Any factor of S gives the same transport map, and this one is free.
        roots = np.sqrt(values)
        factor, inverse = vectors * roots, vectors / roots
        inner, basis = np.linalg.eigh(adjoint(factor) @ stack @ factor)
        mean = compose(basis, weights[:, None] * np.sqrt(inner.clip(0))).sum(axis=0)
        transport = inverse @ mean @ adjoint(inverse)
        gradient = identity - transport
        yield Iterate(
            matrix, pl_bound(np.vdot(gradient, gradient).real, min(least, values[0]), largest)
        )
        matrix = update(matrix, transport, least, largest)

"""Gradients of values in their matrices. None divides by a difference of eigenvalues.

With B† A = V s U†, the gradient of √F in a = A A† is T / 2, where T = B V s⁺ V† B† is the
transport map. For singular a that holds along paths that keep the rank.
"""

from typing import Any, NamedTuple

import numpy as np

from bures import _core
from bures._arrays import EPS, Array, adjoint, inverse_root, packed


class Slope(NamedTuple):
    """The gradient `identity` · I + `scale` · W W† of a value in a matrix; W is `root`."""

    identity: Any
    scale: Any
    root: Array

    def in_matrix(self) -> Array:
        slope = (_per_matrix(self.scale) * self.root) @ adjoint(self.root)
        np.einsum("...ii->...i", slope)[...] += np.asarray(self.identity)[..., None]
        return slope

    def in_factor(self, factor: Array) -> Array:
        """2 G A, without forming G."""
        mapped = self.root @ (adjoint(self.root) @ factor)
        return 2 * (_per_matrix(self.identity) * factor + _per_matrix(self.scale) * mapped)


def _per_matrix(numbers: Any) -> Array:
    return np.asarray(numbers)[..., None, None]


def transport_roots(a: Array, b: Array) -> tuple[Array, Array, Array]:
    """For factors: W with W W† the map from a to b, the same from b to a, and √F."""
    if a.shape[-1] > b.shape[-1]:
        backward, forward, nuclear = transport_roots(b, a)
        return forward, backward, nuclear
    product = adjoint(b) @ a
    size = np.abs(packed(product).view(float)).max(axis=(-2, -1), keepdims=True, initial=1e-300)
    product *= 1 / size
    right = packed(adjoint(product) @ product)
    squares = np.empty(right.shape[:-1])
    _core.native.diagonalise(right, squares)
    if (squares[..., 0] > 1e-7 * squares[..., -1]).all():  # Then squaring leaves nine digits.
        singular = np.sqrt(squares)
        left = product @ (right * (1 / singular[..., None, :]))
    else:
        left, singular, right = np.linalg.svd(product, full_matrices=False)
        right, singular = adjoint(right), singular * is_resolved(singular)
    singular = singular * size[..., 0]
    weights = (inverse_root(singular) * (singular > 0))[..., None, :]
    return b @ (left * weights), a @ (right * weights), singular.sum(axis=-1)


def is_resolved(singular: Array) -> Array:
    """Which descending singular values are more than round-off."""
    return singular > 8 * EPS * singular.shape[-1] * singular[..., :1]

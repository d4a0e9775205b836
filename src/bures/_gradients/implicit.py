"""The derivative of a barycenter's matrix S = L L†, from its equation Σ w A polar(A† L) = L.

It is taken in L and not in S, so that it also holds where S is singular.
"""

import numpy as np

from bures._arrays import TINY, Array, adjoint, hermitian_part, squared_norm
from bures._gradients.slopes import is_resolved

_ACCURACY, _MOST_STEPS = 1e-8, 2000


class Linearisation:
    """Changes of the factors (..., m, d, r) and of the weights, to changes of S, and back."""

    def __init__(self, factors: Array, weights: Array, root: Array) -> None:
        self.factors, self.root = factors, root[..., None, :, :]
        self.total = weights.sum(axis=-1, keepdims=True)
        self.shares = (weights / self.total)[..., None, None]
        left, singular, right = np.linalg.svd(adjoint(factors) @ self.root, full_matrices=False)
        kept = is_resolved(singular)
        self.left, self.right = left * kept[..., None, :], adjoint(right) * kept[..., None, :]
        singular = np.where(kept, singular, 1)
        self.inverses = 1 / singular
        self.inverse_sums = 1 / (singular[..., :, None] + singular[..., None, :])
        self.polar = self.left @ adjoint(self.right)
        self.pulls = factors @ self.polar - self.root

    def forward(self, factors: Array, weights: Array) -> Array:
        turned = self.factors @ self._turn(adjoint(factors) @ self.root)
        push = self.shares * (factors @ self.polar + turned)
        push = push + (weights / self.total)[..., None, None] * self.pulls
        return 2 * hermitian_part(self._solve(_summed(push)) @ adjoint(self.root))[..., 0, :, :]

    def backward(self, matrix: Array) -> tuple[Array, Array]:
        y = self._solve(2 * hermitian_part(matrix)[..., None, :, :] @ self.root)
        turned = self.root @ adjoint(self._turn(adjoint(self.factors) @ y))
        weights = (y.conj() * self.pulls).real.sum(axis=(-2, -1)) / self.total
        return self.shares * (y @ adjoint(self.polar) + turned), weights

    def _turn(self, change: Array) -> Array:
        """The derivative of the polar factor U V†. As a linear map it is its own adjoint."""
        left, right = self.left, self.right
        on_right, on_left = change @ right, adjoint(left) @ change
        core = on_left @ right
        inner = (core - adjoint(core)) * self.inverse_sums
        inner -= core * (self.inverses[..., :, None] + self.inverses[..., None, :])
        first = left @ inner + on_right * self.inverses[..., None, :]
        return first @ adjoint(right) + (left * self.inverses[..., None, :]) @ on_left

    def _solve(self, push: Array) -> Array:
        """Conjugate gradients on the Hessian in L, whose eigenvalues lie between 0 and 1."""
        solution, residual, direction = 0 * push, push, push
        size = squared_norm(push)
        enough = _ACCURACY**2 * size
        for _ in range(_MOST_STEPS):
            is_open = size > enough
            if not is_open.any():
                return solution
            turned = self.factors @ self._turn(adjoint(self.factors) @ direction)
            image = direction - _summed(self.shares * turned)
            curvature = (direction.conj() * image).real.sum(axis=(-2, -1))
            if (is_open & (curvature <= 1e-7 * squared_norm(direction))).any():
                # L is right only to 1e-7, and its rotations are that flat too.
                if (size[is_open] <= 1e4 * enough[is_open]).all():
                    return solution
                break
            length = np.where(is_open, size / np.where(is_open, curvature, 1), 0)[..., None, None]
            solution, residual = solution + length * direction, residual - length * image
            size, last = squared_norm(residual), size
            direction = residual + (size / (last + TINY**2))[..., None, None] * direction
        raise ValueError("the barycenter is not unique here, so its matrix has no derivative")


def _summed(terms: Array) -> Array:
    return terms.sum(axis=-3, keepdims=True)


class Factoring:
    """Changes of X = A A† that keep its rank, to changes of A, and back."""

    def __init__(self, factors: Array) -> None:
        self.inverse = adjoint(np.linalg.pinv(factors, rtol=1e-14))
        self.damping = np.eye(factors.shape[-2]) - factors @ adjoint(self.inverse) / 2

    def forward(self, matrices: Array) -> Array:
        return self.damping @ hermitian_part(matrices) @ self.inverse

    def backward(self, factors: Array) -> Array:
        return hermitian_part(self.damping @ factors @ adjoint(self.inverse))

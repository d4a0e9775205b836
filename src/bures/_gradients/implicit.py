"""The derivative of a barycenter's matrix S = L L†, from its equation Σ w A polar(A† L) = L.

It is taken in L and not in S, so that it also holds where S is singular. All products are in the
frames of the `Pairing`, and norms count each feature at its own scale, so units do not matter.
"""

import numpy as np

from bures._arrays import Array, adjoint, hermitian_part, inverse_root, row_norms, squared_norm
from bures._geometry.pairing import pair, unit_features

_ACCURACY, _MOST_STEPS, _MEMORY = 1e-8, 2000, 100


class Linearisation:
    """Changes of the factors (..., m, d, r) and of the weights, to changes of S, and back."""

    def __init__(self, factors: Array, weights: Array, root: Array) -> None:
        self.root, self.total = root[..., None, :, :], weights.sum(axis=-1, keepdims=True)
        self.shares = (weights / self.total)[..., None, None]
        self.pairing = pairing = pair(self.root, factors)
        singular = pairing.singular
        self.inverse_sums = inverse_root(singular[..., :, None] + singular[..., None, :]) ** 2
        self.polar = pairing.end_axes @ adjoint(pairing.start_axes)
        self.pulls = pairing.turned_end - self.root
        self.units = inverse_root(row_norms(self.root) ** 2)[..., None]

    def forward(self, factors: Array, weights: Array) -> Array:
        p = self.pairing
        paired = adjoint(factors @ p.end_axes)
        turned = self._turned(paired @ p.start, adjoint(factors) @ p.start, paired @ p.start_rest)
        push = self.shares * (factors @ self.polar + turned)
        push = push + (weights / self.total)[..., None, None] * self.pulls
        change = self._solve(_summed(push), self.units)
        return 2 * hermitian_part(change @ adjoint(self.root))[..., 0, :, :]

    def backward(self, matrix: Array) -> tuple[Array, Array]:
        p = self.pairing
        y = self._solve(2 * hermitian_part(matrix)[..., None, :, :] @ self.root, 1 / self.units)
        core, beside, below = self._parts(y)
        inner = p.start @ ((adjoint(core) - core) * self.inverse_sums)
        inner += p.start_rest @ adjoint(below) * p.inverses
        turned = inner @ adjoint(p.end_axes) + (p.start * p.inverses) @ adjoint(beside)
        weights = (y.conj() * self.pulls).real.sum(axis=(-2, -1)) / self.total
        return self.shares * (y @ adjoint(self.polar) + turned), weights

    def _parts(self, change: Array) -> tuple[Array, Array, Array]:
        """A† δL between the paired columns, and between those and either rest."""
        p = self.pairing
        paired, overlaps = change @ p.start_axes, adjoint(p.end) @ change
        core = overlaps @ p.start_axes
        return core, adjoint(p.end_rest) @ paired, overlaps - core @ adjoint(p.start_axes)

    def _turned(self, core: Array, beside: Array, below: Array) -> Array:
        """A times the change of polar(A† L), given those parts of the change of A† L."""
        p = self.pairing
        inner = (
            p.end @ ((core - adjoint(core)) * self.inverse_sums) + p.end_rest @ beside * p.inverses
        )
        return inner @ adjoint(p.start_axes) + (p.end * p.inverses) @ below

    def _solve(self, push: Array, units: Array) -> Array:
        """The conjugate residual method, on the Hessian in L with its rows scaled by `units`."""
        residual, solution = units * push, 0 * push
        enough = _ACCURACY**2 * squared_norm(residual)
        known: list[tuple[Array, Array]] = []
        for step in range(_MOST_STEPS):
            size = squared_norm(residual)
            is_open = size > enough
            if not is_open.any():
                return solution / units
            known = known if step % _MEMORY else []
            direction = residual
            turned = self._turned(*self._parts(direction / units))
            image = direction - units * _summed(self.shares * turned)
            for earlier, its_image in known:
                overlap = _dot(its_image, image)
                direction, image = direction - overlap * earlier, image - overlap * its_image
            # L is right only to 1e-7, and its rotations are that flat too.
            is_flat = is_open & (squared_norm(image) <= 1e-14 * squared_norm(direction))
            if (is_flat & (size > 1e4 * enough)).any():
                break
            enough = np.where(is_flat, size, enough)
            scale = (inverse_root(squared_norm(image)) * (is_open & ~is_flat))[..., None, None]
            known.append((direction := scale * direction, image := scale * image))
            length = _dot(image, residual)
            solution, residual = solution + length * direction, residual - length * image
        raise ValueError("the barycenter is not unique here, so its matrix has no derivative")


def _summed(terms: Array) -> Array:
    return terms.sum(axis=-3, keepdims=True)


def _dot(first: Array, second: Array) -> Array:
    return (first.conj() * second).real.sum(axis=(-2, -1), keepdims=True)


class Factoring:
    """Changes of X = A A† that keep its rank, to changes of A, and back."""

    def __init__(self, factors: Array) -> None:
        # Any left inverse will do, and this one does not depend on the features' units.
        rows, norms = unit_features(factors)
        self.inverse = adjoint(np.linalg.pinv(rows, rtol=1e-14)) * inverse_root(norms**2)
        self.damping = np.eye(factors.shape[-2]) - factors @ adjoint(self.inverse) / 2

    def forward(self, matrices: Array) -> Array:
        return self.damping @ hermitian_part(matrices) @ self.inverse

    def backward(self, factors: Array) -> Array:
        return hermitian_part(adjoint(self.damping) @ factors @ adjoint(self.inverse))

"""The kernel for large definite matrices: after a decomposition or two, products only.

With V and s frozen, a rotation exp(Ω) of B makes M = V† L† B Hermitian again, where
Ω = (M† − M) / (s_i + s_j). Writing M = Z + K with K skew, the dual matrix B Z⁻¹ B† equals
L^−† V (Z + K† Z⁻¹ K) V† L⁻¹. The first term comes with the plain step, and the second is small
enough to bound by a multiple of the identity.
"""

from typing import NamedTuple

import numpy as np

from bures._arrays import Array, adjoint, hermitian_part, squared_norm
from bures._kernels.base import Moments
from bures._kernels.lapack import Decomposition, LapackKernel
from bures._layout import Layout

_NEAR = 0.03  # How far the point may be from the decomposition's for products to be tried.
_DISTORTION = 0.5  # The limit on ‖s^−½ Z s^−½ − I‖, which also keeps Z definite.


class _Frame(NamedTuple):
    """What is kept of a decomposition."""

    point: Array
    left: Array  # V
    left_adjoint: Array
    singular: Array
    inverse_sums: Array  # 1 / (s_i + s_j)
    error: Array


class RefinementKernel:
    def __init__(self, factors: Array, layout: Layout, tol: float) -> None:
        self.exact = LapackKernel(factors, layout, tol)
        self.layout = layout
        self.frame: _Frame | None = None
        self.rotated = factors
        # Truncated exponentials stretch `rotated` a little. This is what that adds to Σ s.
        self.drift = np.zeros(len(factors))

    def keep(self, problems: Array) -> None:
        self.exact.keep(problems)
        self.rotated, self.drift = self.rotated[problems], self.drift[problems]
        if self.frame is not None:
            self.frame = _Frame(*(part[problems] for part in self.frame))

    def __call__(self, point: Array) -> Moments:
        origin = self.frame or self.exact.latest
        if origin is not None and squared_norm((point - origin.point)[..., None]).max() < _NEAR**2:
            if isinstance(origin, Decomposition):
                self._freeze(origin)
            moments = self._refine(point, self.frame) if self.frame else None
            if moments is not None:
                return moments
        self.frame = None
        return self.exact(point)

    def _freeze(self, latest: Decomposition) -> None:
        """Start from a decomposition, unless its round-off would keep the gap open."""
        point, whitened, singular, error = latest
        self.exact.latest = None
        margin = self.layout.largest_eigenvalue(self._inverses(point)[1])
        if (2 * error * margin > self.exact.shift * singular.sum(axis=(1, 2))).any():
            return
        root = np.sqrt(singular)[..., None, :]
        left = self.layout.apply(point, whitened, conjugate=True)
        left *= 1 / root
        inverse_sums = 1 / (singular[..., :, None] + singular[..., None, :])
        self.frame = _Frame(point, left, adjoint(left), singular, inverse_sums, error)
        self.rotated, self.drift = whitened * root, np.zeros(len(point))

    def _refine(self, point: Array, frame: _Frame) -> Moments | None:
        overlap = frame.left_adjoint @ self.layout.apply(point, self.rotated, conjugate=True)
        angle = np.conjugate(overlap.mT, order="C")
        angle -= overlap
        angle *= frame.inverse_sums
        distortion = _distortion(overlap, frame.singular)
        if not distortion.max() < _DISTORTION:
            return None
        largest = (1 + distortion) * frame.singular[..., -1]
        budget = self.exact.shift / 8 * frame.singular.sum(axis=(1, 2)) - self.drift / 2
        rotation = _exponential(angle, largest, budget)
        if rotation is None:
            return None
        change, drift, size = rotation
        self.rotated += self.rotated @ change
        self.drift = self.drift + drift
        aligned = self.layout.contract(self.rotated, frame.left)
        trace = np.vecdot(point, aligned).real

        def dual() -> tuple[Array, Array]:
            moved = 1.1 * largest * size  # At least ‖K‖ before, and ‖M change‖.
            least = (1 - distortion) * frame.singular[..., 0] - moved
            # Z may not be definite yet: then give a bound that is of no use, but true.
            useless = np.where((least > 0).all(axis=1), 0, 1e100)
            skew = ((2 * moved) ** 2 / np.where(least > 0, least, 1)).sum(axis=1)
            inverse, margin = self._inverses(point)
            first = map(hermitian_part, self.layout.split(self.layout.multiply(aligned, inverse)))
            second = (skew + 2 * frame.error + useless)[:, None] * margin
            return trace + frame.error, self.layout.join(list(first)) + second

        error = self.drift + frame.error
        return Moments(
            trace - error, error + np.vecdot(largest, (distortion * size) ** 2), aligned, dual
        )

    def _inverses(self, point: Array) -> tuple[Array, Array]:
        """L⁻¹, and the blocks of L^−† L⁻¹ summed over their copies."""
        inverses = [
            1 / s if s.shape[-1] == 1 else np.linalg.inv(s) for s in self.layout.split(point)
        ]
        margins = [
            r.copies * adjoint(s) @ s for r, s in zip(self.layout.runs, inverses, strict=True)
        ]
        return self.layout.join(inverses), self.layout.join(margins)


def _distortion(overlap: Array, singular: Array) -> Array:
    """‖s^−½ M s^−½ − I‖ in the Frobenius norm. It overwrites M."""
    weights = singular**-0.5
    overlap *= weights[..., :, None]
    overlap *= weights[..., None, :]
    np.einsum("...ii->...i", overlap)[...] -= 1
    return np.sqrt(squared_norm(overlap))


def _exponential(angle: Array, largest: Array, budget: Array) -> tuple[Array, Array, Array] | None:
    """Q − I for the cheapest polynomial Q ≈ exp(Ω) whose stretch of Σ s is within the budget.

    It also returns that stretch and ‖Ω‖. The polynomials have Q† Q − I = −Ω², Ω⁴/4 and −Ω⁶/64.
    """
    power = change = angle
    size = np.sqrt(squared_norm(angle))
    for degree, coefficient in enumerate((1, 1 / 2, 1 / 8), start=1):
        if degree > 1:
            power = power @ angle
            change = change + coefficient * power
        drift = (
            coefficient**2 / 2 * np.vecdot(largest, squared_norm(power) if degree > 1 else size**2)
        )
        if (drift <= budget).all():
            return change, drift, size
    return None

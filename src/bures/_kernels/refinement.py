"""The kernel for large or many definite matrices: after a decomposition or two, products only.

With V and s frozen, a rotation exp(Ω) of B makes M = V† L† B Hermitian again, where
Ω = (M† − M) / (s_i + s_j). Writing M = Z + K with K skew, the dual matrix B Z⁻¹ B† equals
L^−† V (Z + K† Z⁻¹ K) V† L⁻¹. The first term comes with the plain step, and the second is small
enough to bound by a multiple of the identity.
"""

from typing import NamedTuple

import numpy as np

from bures._arrays import Array, adjoint, hermitian_part, squared_norm
from bures._kernels.base import USELESS, Dual, Moments
from bures._kernels.lapack import Decomposition, LapackKernel
from bures._layout import Layout

_NEAR = 0.03  # How far the point may be from the decomposition's for products to be tried.
_DISTORTION = 0.5  # The limit on ‖s^−½ M s^−½ − I‖, which also keeps Z definite.
_LIFETIME = 20  # Steps after which a decomposition is renewed, in case its round-off holds us up.


class _Frame(NamedTuple):
    """What is kept of a decomposition, and what has become of its B."""

    rotated: Array
    left: Array  # V
    left_adjoint: Array
    singular: Array
    inverse_sums: Array  # 1 / (s_i + s_j)
    inverse_means: Array  # 1 / √(s_i s_j)
    # A bound on what Σ s gains by round-off, and by the stretch of truncated exponentials.
    error: Array
    stretch: Array
    budget: Array  # The stretch that is still affordable.


class RefinementKernel:
    def __init__(self, factors: Array, layout: Layout, tol: float) -> None:
        self.exact = LapackKernel(factors, layout, tol)
        self.layout = layout
        self.frame: _Frame | None = None
        self.age = 0

    def keep(self, problems: Array) -> None:
        self.exact.keep(problems)
        if self.frame is not None:
            self.frame = _Frame(*(part[problems] for part in self.frame))

    def __call__(self, point: Array) -> Moments:
        latest = self.exact.latest
        if latest is not None and squared_norm((point - latest.point)[..., None]).max() < _NEAR**2:
            self.frame, self.age, self.exact.latest = self._freeze(latest), 0, None
        self.age += 1
        moments = self._refine(point, self.frame) if self.frame and self.age <= _LIFETIME else None
        if moments is None:
            self.frame = None
            return self.exact(point)
        return moments

    def _freeze(self, latest: Decomposition) -> _Frame:
        point, whitened, singular, error = latest
        root = np.sqrt(singular)[..., None, :]
        left = self.layout.apply(point, whitened, conjugate=True)
        left *= 1 / root
        return _Frame(
            rotated=whitened * root,
            left=left,
            left_adjoint=adjoint(left),
            singular=singular,
            inverse_sums=1 / (singular[..., :, None] + singular[..., None, :]),
            inverse_means=1 / (root.mT * root),
            error=error,
            stretch=np.zeros(len(point)),
            budget=self.exact.shift / 8 * singular.sum(axis=(1, 2)),
        )

    def _refine(self, point: Array, frame: _Frame) -> Moments | None:
        rotated, singular = frame.rotated, frame.singular
        overlap = frame.left_adjoint @ self.layout.apply(point, rotated, conjugate=True)
        angle = np.conjugate(overlap.mT, order="C")
        angle -= overlap
        angle *= frame.inverse_sums
        overlap *= frame.inverse_means
        overlap.reshape(*overlap.shape[:2], -1)[..., :: overlap.shape[-1] + 1] -= 1
        distortion = np.sqrt(squared_norm(overlap))
        if np.count_nonzero(distortion >= _DISTORTION):
            return None
        largest = (1 + distortion) * singular[..., -1]
        rotation = _exponential(angle, largest, frame.budget - frame.stretch / 2)
        if rotation is None:
            return None
        change, stretch, size = rotation
        rotated += rotated @ change
        frame.stretch[...] += stretch
        aligned = self.layout.contract(rotated, frame.left)
        trace = np.vecdot(point, aligned).real

        def dual() -> Dual:
            # The rotation cancels K but for (M − s) Ω and M Ω², and moves Z by at most ‖M Ω‖.
            skew = largest * size * (distortion + size)
            least = (1 - distortion) * singular[..., 0] - largest * size * (1 + size)
            inverse_least = np.where(least > 0, 1 / np.maximum(least, 1 / USELESS), USELESS)
            extra = np.vecdot(skew**2, inverse_least) + 2 * frame.error
            norms = squared_norm(rotated)
            return Dual(
                trace + frame.error,
                self._dual_blocks(point, aligned, extra),
                np.vecdot(norms, inverse_least),
                np.vecdot(np.sqrt(norms) * (skew + frame.error[:, None]), inverse_least),
            )

        error = frame.stretch + frame.error
        doubt = error + np.vecdot(largest, (distortion * size) ** 2)
        return Moments(trace - error, doubt, aligned, dual)

    def _dual_blocks(self, point: Array, aligned: Array, extra: Array) -> Array:
        """The Hermitian part of aligned · L⁻¹, plus `extra` · L^−† L⁻¹ for each copy."""
        layout, blocks = self.layout, []
        for run, root, step in zip(
            layout.runs, layout.split(point), layout.split(aligned), strict=True
        ):
            inverse = 1 / root if run.size == 1 else np.linalg.inv(root)
            padded = step + (run.copies * extra)[:, None, None, None] * adjoint(inverse)
            blocks.append(hermitian_part(padded @ inverse))
        return layout.join(blocks)


def _exponential(angle: Array, largest: Array, budget: Array) -> tuple[Array, Array, Array] | None:
    """Q − I for the cheapest polynomial Q ≈ exp(Ω) whose stretch of Σ s is within the budget.

    It also returns that stretch and ‖Ω‖. The polynomials have Q† Q − I = −Ω², Ω⁴/4 and −Ω⁶/64.
    """
    power = change = angle
    squares = squared_norm(angle)
    size = np.sqrt(squares)
    for degree, coefficient in enumerate((1, 1 / 2, 1 / 8), start=1):
        if degree > 1:
            power = power @ angle
            change, squares = change + coefficient * power, squared_norm(power)
        stretch = coefficient**2 / 2 * np.vecdot(largest, squares)
        if not np.count_nonzero(stretch > budget):
            return change, stretch, size
    return None

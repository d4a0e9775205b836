"""The kernel that works for every input: one batched decomposition a step."""

from typing import NamedTuple

import numpy as np

from bures._arrays import EPS, TINY, Array, adjoint, squared_norm
from bures._kernels.base import USELESS, Dual, Moments, relative_shift
from bures._layout import Layout


class Decomposition(NamedTuple):
    """L† A = V s U† at a point L."""

    point: Array
    whitened: Array  # A U s^−½
    singular: Array
    error: Array  # A bound on the round-off in each problem's Σ s.


class LapackKernel:
    def __init__(self, factors: Array, layout: Layout, tol: float) -> None:
        self.factors = factors
        self.layout = layout
        self.shift = relative_shift(tol)
        self.needs_svd = False
        self.latest: Decomposition | None = None  # Only if it was well conditioned.

    def keep(self, problems: Array) -> None:
        self.factors = self.factors[problems]
        if self.latest is not None:
            self.latest = Decomposition(*(part[problems] for part in self.latest))

    def __call__(self, point: Array) -> Moments:
        self.latest = None
        product = self.layout.apply(point, self.factors, conjugate=True)
        if not self.needs_svd:
            moments = self._by_eigh(point, product)
            if moments is not None:
                return moments
            self.needs_svd = True
        return self._by_svd(product)

    def _by_eigh(self, point: Array, product: Array) -> Moments | None:
        """The cheaper route; None where squaring the condition number would cost accuracy."""
        squares, right = np.linalg.eigh(adjoint(product) @ product)
        np.maximum(squares, TINY, out=squares)
        errors = (EPS * squares[..., -1:] + TINY) / squares
        worst = np.maximum.reduce(errors, axis=None)
        if worst > 1e-4:
            return None
        singular = np.sqrt(squares)
        whitened = self.factors @ (right / np.sqrt(singular)[..., None, :])
        total = np.add.reduce(singular, axis=(1, 2))
        if worst > self.shift:
            # An inaccurate direction matters only as far as it enters the dual matrix.
            shares = np.vecdot(whitened.mT, whitened.mT).real
            if ((errors * shares).sum(axis=(1, 2)) > self.shift * total).any():
                return None
        blocks = self.layout.contract(whitened, whitened)
        error = np.add.reduce(errors * singular, axis=(1, 2))
        self.latest = Decomposition(point, whitened, singular, error)

        def dual() -> Dual:
            rows, columns = self.factors.shape[-2:]
            norms = squared_norm(self.factors)
            curvature = np.vecdot(norms, 2 / singular[..., 0]) + (rows > columns) * USELESS
            return Dual(total, blocks, curvature, np.vecdot(np.sqrt(norms), rows * errors[..., 0]))

        return Moments(total - error, error, self.layout.multiply(blocks, point), dual)

    def _by_svd(self, product: Array) -> Moments:
        left, singular, right = np.linalg.svd(product, full_matrices=False)
        rotated = self.factors @ adjoint(right)

        def dual() -> Dual:
            shifted = singular + (self.shift * singular.mean(axis=-1, keepdims=True) + TINY)
            whitened = rotated / np.sqrt(shifted)[..., None, :]
            blocks, none = self.layout.contract(whitened, whitened), np.full(len(left), USELESS)
            return Dual(shifted.sum(axis=(1, 2)), blocks, none, none)

        total = singular.sum(axis=(1, 2))
        return Moments(total, 0 * total, self.layout.contract(rotated, left), dual)


def cholesky(stack: Array, forgiven: float, least_pivot: float, out: Array, trusted: Array) -> None:
    """Factor into `out`, and mark the matrices that are Hermitian and safely definite."""
    with np.errstate(all="ignore"):
        skew = stack - adjoint(stack)
        exact = not np.count_nonzero(skew)
        try:
            out[...] = np.linalg.cholesky(stack if exact else stack - skew / 2)
        except np.linalg.LinAlgError:
            trusted[...] = False
            return
        diagonal = stack.diagonal(axis1=1, axis2=2).real
        pivots = out.diagonal(axis1=1, axis2=2).real
        np.logical_and.reduce(pivots * pivots > least_pivot * diagonal, axis=1, out=trusted)
        if not exact:
            trusted &= np.abs(skew).max(axis=(1, 2)) / forgiven <= diagonal.max(axis=1)

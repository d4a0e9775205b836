"""A large Rényi order on a nearly invariant state, where the saddle point's leader would crawl.

Here σ moves instead. With Q = σ^−t/2 ρ σ^−t/2 and t = (α − 1) / α, its optimum is E(Q^α), scaled.
That map overshoots by a factor of α, so log σ takes a share 1/α of the step.
"""

import math
from collections.abc import Callable

import numpy as np

from bures import _core
from bures._arrays import Array, adjoint, unit_rows
from bures._solver.saddle import Saddle

_FLOOR = 1e-18  # For eigenvalues whose logarithm is taken. It bends steps, and never bounds.


class Damped:
    """Maximises exp(−D_α) over the roots of σ. The saddle point's τ gives the bound."""

    LEAST_ORDER = 200
    ceiling = math.inf

    def __init__(self, saddle: Saddle, alpha: float) -> None:
        self.saddle, self.alpha, self.allowance = saddle, alpha, saddle.allowance
        self.side, self.layout = saddle.follower, saddle.follower.layout
        self.factors = adjoint(saddle.factors)
        start = np.ascontiguousarray(self.layout.contract(self.factors, self.factors))
        _core.native.make_starts(self.layout.table, start)
        self.start = self._compose(*self.side.svd(self.layout.split(start))[:2])

    def is_flat(self) -> bool:
        """Whether the eigenvalues of Q are so close that Q^α is still smooth.

        Q has no shift to absorb round-off, so σ must also be well conditioned.
        """
        roots = self.side.svd(self.layout.split(self.start))[1]
        if (roots.min(axis=1) < 1e-3 * roots.max(axis=1)).any():
            return False
        singular = self._decompose(self.factors, self.start)[2]
        ratios = singular / singular[..., :1]
        least = np.where(ratios > 0, ratios, 1).min()
        return bool(-2 * self.alpha * np.log(least) < 400)

    def step(self, problems: Array, point: Array) -> tuple[Array, Array, Array]:
        logarithm, left, singular, right = self._decompose(self.factors[problems], point)
        shares = (singular / singular[..., :1]) ** (2 * self.alpha)
        total = shares.sum(axis=-1)
        divergence = (2 * np.log(singular[..., 0]) + np.log(total) / self.alpha) / self.saddle.power

        roots = np.sqrt(shares / total[..., None])[..., None, :]
        tau = (adjoint(right) * roots).reshape(len(point), -1)
        least = self.saddle.reply(self.saddle.factors[problems], tau).attained

        target = self.layout.contract(left * roots, left * roots)
        mixed = self.saddle.power * logarithm + self._map(target, self._log) / self.alpha
        image = self._map(mixed, lambda logs: np.exp(logs / 2) * np.sqrt(self.side.copies))
        return unit_rows(image), np.exp(-divergence[:, 0]), np.exp(-least)

    def _decompose(self, factors: Array, point: Array) -> tuple[Array, Array, Array, Array]:
        """log σ, and the SVD of σ^−t/2 A."""
        vectors, roots, _ = self.side.svd(self.layout.split(point))
        spectrum = np.maximum(roots**2 / self.side.copies, 1e-280)
        inverse = self._compose(vectors, spectrum ** (-self.saddle.power / 2))
        whitened = self.layout.apply(inverse, factors)
        logarithm = self._compose(vectors, self._log(roots**2))
        return logarithm, *np.linalg.svd(whitened, full_matrices=False)

    def _log(self, weights: Array) -> Array:
        return np.log(np.maximum(weights / self.side.copies, _FLOOR))

    def _compose(self, vectors: Array, values: Array) -> Array:
        adjoints = self.layout.join([adjoint(stack) for stack in self.layout.split(vectors)])
        return self.layout.multiply(self.side.scale(vectors, values), adjoints)

    def _map(self, reduced: Array, function: Callable[[Array], Array]) -> Array:
        values, vectors = zip(*map(np.linalg.eigh, self.layout.split(reduced)), strict=True)
        return self._compose(self.layout.join(vectors), function(self.layout.join(values)))

"""A large Rényi order on a nearly invariant state, where the saddle point's leader would crawl.

Here σ moves instead. With Q = σ^−t/2 ρ σ^−t/2 and t = (α − 1) / α, its optimum is E(Q^α), scaled.
That map overshoots by a factor of α, so log σ takes a share 1/α of the step.
"""

import math
from collections.abc import Callable

import numpy as np

from bures._arrays import Array, adjoint, unit_rows
from bures._solver.saddle import Saddle

_FLOOR = 1e-18  # For eigenvalues whose logarithm is taken. It bends steps, and never bounds.


class Damped:
    """Maximises exp(−D_α) over the roots of σ. The saddle point's τ gives the bound."""

    LEAST_ORDER = 200
    ceiling = math.inf

    def __init__(self, saddle: Saddle, alpha: float, tol: float) -> None:
        self.saddle, self.alpha, self.tol, self.allowance = saddle, alpha, tol, saddle.allowance
        self.layout, self.factors = saddle.follower, adjoint(saddle.factors)[:, None]
        counts = [run.length * run.size for run in self.layout.runs]
        self.edges = np.cumsum(counts)[:-1]
        self.copies = np.repeat([run.copies for run in self.layout.runs], counts)
        average = self.layout.contract(self.factors, self.factors)
        self.start = unit_rows(self._map(average, lambda values: np.sqrt(values.clip(_FLOOR))))

    def is_flat(self) -> bool:
        """Whether the eigenvalues of Q are so close that Q^α is still smooth.

        Q has no shift to absorb round-off, so σ must also be well conditioned.
        """
        roots = self._svd(self.start)[1]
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
        least = self.saddle.attained(problems, tau, self.tol)

        target = self.layout.contract(left * roots, left * roots)
        mixed = self.saddle.power * logarithm + self._map(target, self._log) / self.alpha
        image = self._map(mixed, lambda logs: np.exp(logs / 2) * np.sqrt(self.copies))
        return unit_rows(image), np.exp(-divergence[:, 0]), 1 / least

    def _decompose(self, factors: Array, point: Array) -> tuple[Array, Array, Array, Array]:
        """log σ, and the SVD of σ^−t/2 A."""
        vectors, roots = self._svd(point)
        spectrum = np.maximum(roots**2 / self.copies, 1e-280)
        inverse = self._compose(vectors, spectrum ** (-self.saddle.power / 2))
        whitened = self.layout.apply(inverse, factors)
        logarithm = self._compose(vectors, self._log(roots**2))
        return logarithm, *np.linalg.svd(whitened, full_matrices=False)

    def _log(self, weights: Array) -> Array:
        return np.log(np.maximum(weights / self.copies, _FLOOR))

    def _compose(self, vectors: Array, values: Array) -> Array:
        pairs = zip(self.layout.split(vectors), np.split(values, self.edges, axis=1), strict=True)
        return self.layout.join([v * s.reshape(*v.shape[:2], 1, -1) @ adjoint(v) for v, s in pairs])

    def _svd(self, reduced: Array) -> tuple[Array, Array]:
        """The left vectors and the singular values."""
        vectors, values, _ = zip(*map(np.linalg.svd, self.layout.split(reduced)), strict=True)
        return self.layout.join(vectors), self.layout.join(values)

    def _map(self, reduced: Array, function: Callable[[Array], Array]) -> Array:
        values, vectors = zip(*map(np.linalg.eigh, self.layout.split(reduced)), strict=True)
        return self._compose(self.layout.join(vectors), function(self.layout.join(values)))

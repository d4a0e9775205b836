"""The least sandwiched Rényi divergence from an invariant state, as a saddle point.

With ρ = A A† and t = (1 − α) / α, let f(σ, τ) = Tr σ^t A τ^−t A†, for an invariant state σ and a
state τ on the purifying system. Then min D_α = −log f / t at the saddle point. The player whose
exponent is positive (σ for α < 1, τ for α > 1) *leads*: it maximises, by a monotone iteration, and
the other's reply gives the opposite bound.
"""

import math
from typing import NamedTuple

import numpy as np

from bures import _core
from bures._arrays import TINY, Array, adjoint, unit_rows
from bures._solver.driver import Controls, round_off_allowance
from bures._solver.power_means import log_power_mean, renyi_entropy
from bures._symmetry.layout import Layout


class Side:
    """A player's states, held as eigenvectors (reduced) and eigenvalues (one per block row)."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        counts = [run.length * run.size for run in layout.runs]
        self.edges = np.cumsum(counts)[:-1]
        self.copies = np.repeat([run.copies for run in layout.runs], counts)

    def svd(self, stacks: list[Array]) -> tuple[Array, Array, list[Array]]:
        """Square left vectors, singular values padded to match, and right vectors."""
        lefts, values, rights = [], [], []
        for stack in stacks:
            rows, columns = stack.shape[-2:]
            left, singular, right = np.linalg.svd(stack, full_matrices=rows > columns)
            padded = np.zeros(left.shape[:-1])
            padded[..., : singular.shape[-1]] = singular
            lefts.append(left)
            values.append(padded)
            rights.append(right)
        return self.layout.join(lefts), self.layout.join(values), rights

    def scale(self, vectors: Array, values: Array) -> Array:
        """vectors · diag(values), block by block."""
        pairs = zip(self.layout.split(vectors), np.split(values, self.edges, axis=1), strict=True)
        return self.layout.join([v * s.reshape(*v.shape[:2], 1, -1) for v, s in pairs])

    def weights(self, vectors: Array, factors: Array) -> Array:
        """The weight that A A† puts on each eigenvector, over all its copies."""
        rotated = self.layout.apply(vectors, factors, conjugate=True)
        return self.layout.join([np.vecdot(rows, rows).real for rows in self.layout.fold(rotated)])


class _Reply(NamedTuple):
    """The leader's objective at a point, and the follower's state with its bound; all in nats."""

    attained: Array
    bound: Array
    follower: Array  # A reduced factor, of norm one.
    image: Array


class Saddle:
    ceiling = math.inf

    def __init__(
        self, factors: Array, leader: Layout, follower: Layout, power: float, controls: Controls
    ) -> None:
        self.factors, self.power = factors, power
        self.leader, self.follower = Side(leader), Side(follower)
        self.allowance = 8 * round_off_allowance(max(factors.shape[-2:]))
        self.shift = controls.reachable(self.allowance) / 4
        # The optimum at α = 1.
        self.start = np.ascontiguousarray(leader.contract(factors, factors))
        _core.native.make_starts(leader.table, self.start)

    def step(self, problems: Array, point: Array) -> tuple[Array, Array, Array]:
        every = len(problems) == len(self.factors)
        reply = self.reply(self.factors if every else self.factors[problems], point)
        return reply.image, np.exp(reply.attained), np.exp(reply.bound)

    def reply(self, factors: Array, point: Array) -> _Reply:
        leader, follower, power = self.leader, self.follower, self.power
        vectors, roots, gauge = leader.svd(leader.layout.split(point))
        spectrum = roots**2 / leader.copies
        weights = leader.weights(vectors, factors)
        half_power = leader.scale(vectors, spectrum ** (power / 2))
        sandwich = adjoint(leader.layout.apply(half_power, factors, conjugate=True))

        their_vectors, singular, _ = follower.svd([r[:, 0] for r in follower.layout.fold(sandwich)])
        attained = log_power_mean(spectrum, weights, power) + renyi_entropy(
            singular**2 / follower.copies, follower.copies, -power / (1 + power)
        )

        # As in the kernels, a small shift keeps round-off out of the inverse.
        singular = singular + (self.shift * singular.mean(axis=1, keepdims=True) + TINY)
        theirs = (singular**2 / follower.copies) ** (1 / (1 + power))
        theirs /= (theirs * follower.copies).sum(axis=1, keepdims=True)
        their_weights = follower.weights(their_vectors, adjoint(factors))
        inverse_power = follower.scale(their_vectors, theirs ** (-power / 2))
        whitened = adjoint(follower.layout.apply(inverse_power, adjoint(factors), conjugate=True))
        gradient = leader.layout.contract(whitened, whitened) / leader.layout.entry_copies()
        eigenvalues = leader.layout.eigenvalues(gradient)
        bound = -log_power_mean(theirs, their_weights, -power) - renyi_entropy(
            eigenvalues, leader.copies, power / (1 - power) if power < 1 else math.inf
        )

        pushed = leader.layout.multiply(gradient, half_power)
        left, sizes, right = leader.svd(leader.layout.split(pushed))
        image = leader.scale(left, sizes ** (1 / (2 - power)) * np.sqrt(leader.copies))
        turn = leader.layout.join([a @ b for a, b in zip(right, gauge, strict=True)])
        reply = follower.scale(their_vectors, np.sqrt(theirs * follower.copies))
        return _Reply(attained, bound, reply, unit_rows(leader.layout.multiply(image, turn)))

"""The problem under every fidelity maximisation: max (Σ_j ‖L† A_j‖₁)² over reduced L, ‖L‖ = 1."""

import numpy as np

from bures._arrays import TINY, Array, unit_rows
from bures._driver import Controls, Step, round_off_allowance
from bures._kernels import choose_kernel
from bures._layout import Layout


class Alignment:
    """Alternately rotates each factor towards L, and averages the rotated factors.

    The factors, which it takes over, must be scaled for a maximum of at most one.
    """

    ceiling = 1.0

    def __init__(self, factors: Array, layout: Layout, start: Array, controls: Controls) -> None:
        self.layout = layout
        self.start = start
        self.allowance = round_off_allowance(layout.dimension, terms=factors.shape[1])
        self.kernel = choose_kernel(factors, layout, controls.reachable(self.allowance))

    def keep(self, problems: Array) -> None:
        self.kernel.keep(problems)

    def step(self, point: Array) -> Step:
        moments = self.kernel(point)

        def bound() -> Array:
            trace, dual = moments.dual()
            return trace * self.layout.largest_eigenvalue(dual)

        # A hint of the point lets a zero matrix, for which every state is best, stay put.
        return Step(unit_rows(moments.aligned + 1e-60 * point), moments.nuclear**2, bound)


def starting_point(layout: Layout, average: Array, *, rank_one: bool = False) -> Array:
    """A definite root of the averaged input; for rank one, the optimum itself."""
    pairs = layout.eigenpairs(average)
    top = np.maximum.reduce([values.max(axis=(1, 2)) for values, _ in pairs], initial=TINY)
    roots = []
    for values, vectors in pairs:
        shares = values / top[:, None, None]
        # The floors matter because a direction that starts at zero stays there.
        shares = np.where(shares < 1, 1e-30, 1) if rank_one else np.maximum(shares, 1e-15)
        roots.append(vectors * np.sqrt(shares)[:, :, None, :])
    return unit_rows(layout.join(roots))

"""The problem under every fidelity maximisation: max (Σ_j ‖L† A_j‖₁)² over reduced L, ‖L‖ = 1."""

from dataclasses import dataclass

import numpy as np

from bures._arrays import TINY, Array, unit_rows
from bures._driver import Controls, Step, round_off_allowance, solve
from bures._kernels import choose_kernel, team_for
from bures._kernels.base import Kernel
from bures._layout import Layout
from bures._progress import Report
from bures._solution import Solution


def align(
    factors: Array,
    layout: Layout,
    average: Array,
    controls: Controls,
    batch: tuple[int, ...],
    report: Report,
) -> Solution:
    """Solve for factors (problems, terms, d, r), whose reduced `average` gives the start.

    The factors must be scaled for a maximum of at most one, and may be overwritten.
    """
    _, terms, size, rank = factors.shape
    allowance = round_off_allowance(size, terms)
    with team_for(factors) as threads:
        kernel = choose_kernel(factors, layout, controls.reachable(allowance), threads)
        start = starting_point(layout, average, rank_one=terms == rank == 1)
        return solve(_Alignment(kernel, layout, start, allowance), controls, batch, report)


@dataclass
class _Alignment:
    """Alternately rotates each factor towards L, and averages the rotated factors."""

    kernel: Kernel
    layout: Layout
    start: Array
    allowance: float
    ceiling: float = 1.0

    def keep(self, problems: Array) -> None:
        self.kernel.keep(problems)

    def step(self, point: Array) -> Step:
        moments = self.kernel(point)

        def bound() -> Array:
            trace, dual = moments.dual()
            return trace * self.layout.largest_eigenvalue(dual)

        # A hint of the point lets a zero matrix, for which every state is best, stay put.
        image = unit_rows(moments.aligned + 1e-60 * point)
        return Step(image, moments.nuclear**2, (moments.nuclear + moments.doubt) ** 2, bound)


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

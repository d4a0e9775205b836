"""The problem under every fidelity maximisation: max (Σ_j ‖L† A_j‖₁)² over reduced L, ‖L‖ = 1."""

from dataclasses import dataclass

import numpy as np

from bures._arrays import TINY, Array, unit_rows
from bures._driver import Controls, Step, round_off_allowance, solve
from bures._kernels import choose_kernel, team_for
from bures._kernels.base import Kernel, Moments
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
    *,
    first_order: bool = False,
) -> Solution:
    """Solve for factors (problems, terms, d, r), whose reduced `average` gives the start.

    The factors must be scaled for a maximum of at most one, and may be overwritten. With
    `first_order`, the bound is always the one that the witness's own decomposition gives.
    """
    _, terms, size, rank = factors.shape
    allowance = round_off_allowance(size, terms)
    tol = controls.reachable(allowance)
    with team_for(factors) as threads:
        kernel = choose_kernel(factors, layout, tol, threads)
        start = starting_point(layout, average, rank_one=terms == rank == 1)
        return solve(
            _Alignment(kernel, layout, start, allowance, tol, first_order), controls, batch, report
        )


@dataclass
class _Alignment:
    """Alternately rotates each factor towards L, and averages the rotated factors."""

    kernel: Kernel
    layout: Layout
    start: Array
    allowance: float
    tol: float
    first_order: bool
    ceiling: float = 1.0

    def keep(self, problems: Array) -> None:
        self.kernel.keep(problems)

    def step(self, point: Array) -> Step:
        moments = self.kernel(point)

        # A hint of the point lets a zero matrix, for which every state is best, stay put.
        image = unit_rows(moments.aligned + 1e-60 * point)
        estimate = (moments.nuclear + moments.doubt) ** 2
        return Step(image, moments.nuclear**2, estimate, lambda: self._bound(point, moments))

    def _bound(self, point: Array, moments: Moments) -> Array:
        """The better of two dual bounds, which docs/method.md derives."""
        trace, blocks, curvature, slip = moments.dual()
        if self.first_order:
            return trace * self.layout.largest_eigenvalue(blocks)
        mismatch = self.layout.multiply(blocks, point) / trace[:, None] - point
        size = np.sqrt(self.layout.most_copies * np.vecdot(mismatch, mismatch).real + TINY)
        growth = np.vecdot(mismatch, moments.aligned).real + size * (slip + size * curvature / 4)
        second_order = trace * (trace + growth)
        if not np.count_nonzero(second_order > (1 + self.tol / 4) * moments.nuclear**2):
            return second_order
        return np.minimum(second_order, trace * self.layout.largest_eigenvalue(blocks))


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

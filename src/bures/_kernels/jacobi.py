"""The kernel for many small matrices: vectorised Jacobi sweeps, each step warmed by the last."""

import numpy as np

from bures._arrays import EPS, Array
from bures._kernels.base import USELESS, Dual, Moments, relative_shift
from bures._kernels.compiled import jacobi_moments
from bures._layout import Layout

_FORCING = 1e-2  # Columns are made orthogonal to this share of the point's last move.


class JacobiKernel:
    def __init__(self, factors: Array, layout: Layout, tol: float) -> None:
        self.factors = np.ascontiguousarray(factors)
        self.thin = factors.shape[-1] < factors.shape[-2]
        self.shift = relative_shift(tol)
        self.finest = max(self.shift, 2 * EPS * factors.shape[-1]) ** 2
        self.previous = np.zeros((len(factors), 1))
        self.blocks = np.array(
            [
                (
                    run.rows.start + index * run.size * run.copies,
                    run.entries.start + index * run.size**2,
                    run.size,
                    run.copies,
                )
                for run in layout.runs
                for index in range(run.length)
            ]
        )

    def keep(self, problems: Array) -> None:
        self.factors, self.previous = self.factors[problems], self.previous[problems]

    def __call__(self, point: Array) -> Moments:
        move, self.previous = point - self.previous, point
        accuracy = np.maximum(_FORCING**2 * np.vecdot(move, move).real, self.finest)
        traces, aligned, dual = (
            np.zeros((len(point), 5)),
            np.zeros_like(point),
            np.zeros_like(point),
        )
        jacobi_moments(
            self.factors, self.blocks, point, accuracy, self.shift, traces, aligned, dual
        )
        nuclear, total, dual_trace, curvature, slip = traces.T
        certificate = Dual(dual_trace, dual, curvature + self.thin * USELESS, slip)
        return Moments(nuclear, total - nuclear, aligned, lambda: certificate)

"""The Python face of the core's saddle point, which `_core/renyi/saddle.hpp` explains."""

import math
from collections.abc import Callable

import numpy as np

from bures import _core
from bures._arrays import Array, packed
from bures._core.threads import threaded
from bures._input.checks import quietly
from bures._solution import Dense, Solution
from bures._solver.driver import Controls, Run, round_off_allowance
from bures._solver.progress import Maximum
from bures._symmetry.layout import Layout


class Saddle:
    """For factors (problems, rows of the leader, rows of the follower) of norm one."""

    def __init__(self, factors: Array, leader: Layout, follower: Layout, power: float) -> None:
        self.factors, self.power = factors, power
        self.leader, self.follower = leader, follower
        self.allowance = 8 * round_off_allowance(max(factors.shape[-2:]))

    def solve(
        self,
        controls: Controls,
        batch: tuple[int, ...],
        report: Callable[[Maximum, Array], Solution],
        starts: Array | None = None,
    ) -> Solution:
        """`report` also gets the follower's reduced factors, at which the bounds are attained."""
        (count, rows, columns), kind = self.factors.shape, self.factors.dtype
        replies = np.zeros((count, self.follower.entries), kind)
        run = Run(
            controls,
            self.allowance,
            math.inf,
            batch,
            self.leader.entries,
            kind,
            lambda best: report(best, replies.copy()),
        )
        work = 16 * rows * columns * max(rows, columns)
        game = packed(self.factors), self.leader.table, self.follower.table, self.power, run.tol / 4
        threaded(_core.native.saddle, count, work, *game, starts, replies, *run.arguments())
        return run.finish()

    def attained(self, problems: Array, points: Array, tol: float) -> Array:
        """The leader's objective, for these rows of the batch."""

        def report(best: Maximum, replies: Array) -> Solution:
            return best.solution(lambda value: value, Dense(replies))

        some = Saddle(self.factors[problems], self.leader, self.follower, self.power)
        with quietly():
            return some.solve(Controls(tol, 1, None), problems.shape, report, packed(points)).value


def renyi_entropy(spectra: Array, order_less_one: float) -> Array:
    """In nats, along the last axis, which need not sum to one."""
    entropies = np.empty(spectra.shape[:-1])
    if entropies.size:
        rows = packed(spectra.reshape(-1, spectra.shape[-1]))
        _core.native.renyi_entropies(rows, order_less_one, entropies)
    return entropies

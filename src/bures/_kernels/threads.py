"""Sharing a stack out among threads, within the user's thread settings."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from bures._arrays import Array
from bures._kernels.base import Kernel, Moments

T = TypeVar("T")

# Held while our threads run. A second caller, finding it taken, works alone.
_team = threading.Lock()


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="bures")


def _reset_after_fork() -> None:
    global _team
    _team = threading.Lock()
    _pool.cache_clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_after_fork)


def allowed() -> int:
    """The fewest threads that the CPU affinity, BLAS, OpenMP or Numba settings permit."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    limits += [library.num_threads for library in _blas().lib_controllers]
    for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
        if os.environ.get(name, "").isdecimal():
            limits.append(int(os.environ[name]))
    return min((limit for limit in limits if limit), default=1)


def slices(length: int, parts: int) -> list[slice]:
    parts = min(parts, length)
    return [slice(length * i // parts, length * (i + 1) // parts) for i in range(parts)]


def run_all(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """Run the tasks side by side, each with a single BLAS thread."""
    if len(tasks) == 1 or not _team.acquire(blocking=False):
        return [task() for task in tasks]
    try:
        with _blas().limit(limits=1):
            others = [_pool().submit(task) for task in tasks[1:]]
            try:
                first = tasks[0]()
            finally:
                wait(others)
            return [first, *(future.result() for future in others)]
    finally:
        _team.release()


class Sharded:
    """One kernel for each thread: a batch is split by problems, a single problem by terms."""

    def __init__(self, make: Callable[[Array], Kernel], factors: Array, threads: int) -> None:
        self.by_terms = len(factors) == 1
        spans = slices(factors.shape[self.by_terms], threads)
        self.kernels = [
            make(factors[:, span] if self.by_terms else factors[span]) for span in spans
        ]
        self.edges = [span.stop for span in spans[:-1]]

    def keep(self, problems: Array) -> None:
        shards = zip(self.kernels, np.split(problems, self.edges), strict=True)
        alive = [(kernel, mask) for kernel, mask in shards if mask.any()]
        for kernel, mask in alive:
            kernel.keep(mask)
        self.kernels = [kernel for kernel, _ in alive]
        self.edges = np.cumsum([mask.sum() for _, mask in alive])[:-1].tolist()

    def __call__(self, point: Array) -> Moments:
        points = [point] * len(self.kernels) if self.by_terms else np.split(point, self.edges)
        parts = run_all(
            [partial(kernel, p) for kernel, p in zip(self.kernels, points, strict=True)]
        )
        nuclear, aligned, duals = zip(*parts, strict=True)

        def dual() -> tuple[Array, Array]:
            traces, blocks = zip(*run_all(duals), strict=True)
            return self._merge(traces), self._merge(blocks)

        return Moments(self._merge(nuclear), self._merge(aligned), dual)

    def _merge(self, parts: Sequence[Array]) -> Array:
        return np.add.reduce(parts) if self.by_terms else np.concatenate(parts)

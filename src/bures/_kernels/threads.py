"""Sharing a stack out among threads, within the user's thread settings."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from bures._arrays import Array
from bures._kernels.base import Dual, Kernel, Moments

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


def _allowed() -> int:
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


@contextmanager
def team(wanted: int) -> Iterator[int]:
    """Grants up to `wanted` threads, and holds BLAS to a single one while there are several.

    The hold must span a whole solve: after any threaded call, BLAS threads spin for a while.
    """
    if wanted == 1 or not _team.acquire(blocking=False):
        yield 1
        return
    lock = _team  # A fork replaces it.
    try:
        count = min(wanted, _allowed())
        with _blas().limit(limits=1) if count > 1 else nullcontext():
            yield count
    finally:
        lock.release()


def run_all(tasks: Sequence[Callable[[], T]], threads: int) -> list[T]:
    if min(len(tasks), threads) == 1:
        return [task() for task in tasks]
    queue, results = iter(list(enumerate(tasks))), {}

    def work() -> None:
        for index, task in queue:
            results[index] = task()

    helpers = [_pool().submit(work) for _ in range(threads - 1)]
    try:
        work()
    finally:
        wait(helpers)
    for helper in helpers:
        helper.result()
    return [results[index] for index in range(len(tasks))]


class Sharded:
    """A kernel made of smaller ones: a batch is split by problems, a single problem by terms."""

    def __init__(
        self, make: Callable[[Array], Kernel], factors: Array, shards: int, threads: int
    ) -> None:
        self.threads = threads
        self.by_terms = len(factors) == 1
        spans = slices(factors.shape[1 if self.by_terms else 0], shards)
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
        tasks = [partial(kernel, p) for kernel, p in zip(self.kernels, points, strict=True)]
        *sums, duals = zip(*run_all(tasks, self.threads), strict=True)
        nuclear, doubt, aligned = map(self._merge, sums)

        def dual() -> Dual:
            return Dual(*map(self._merge, zip(*run_all(duals, self.threads), strict=True)))

        return Moments(nuclear, doubt, aligned, dual)

    def _merge(self, parts: Sequence[Array]) -> Array:
        return np.add.reduce(parts) if self.by_terms else np.concatenate(parts)

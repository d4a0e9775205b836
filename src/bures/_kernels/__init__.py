"""Choosing, by shape alone, the kernel and the threads for a piece of work."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial

import numpy as np

from bures._arrays import Array
from bures._kernels import lapack, threads
from bures._kernels.base import Kernel
from bures._kernels.refinement import RefinementKernel
from bures._layout import Layout

JACOBI_MAX_SIZE = 24
JACOBI_MIN_COUNT = 32
REFINEMENT_MIN_ENTRIES = 25**2  # In all. Below that, its extra calls cost more than they save.
NUMBA_AFTER_SECONDS = 0.4  # About what it costs to import Numba and load its cache.
THREADS_AFTER_SECONDS = 0.02
SHARD_BYTES = 2**19  # Small enough for the temporaries to stay in cache.

# The time that LAPACK has been expected to spend on work that Numba would do faster.
_forgone_seconds = 0.0


def _lapack_seconds(stack: Array) -> float:
    """A rough cost of a whole solve by LAPACK."""
    rows, columns = stack.shape[-2:]
    each = 8e-6 + rows * columns * (8e-7 + 2e-9 * columns)
    return stack.size // (rows * columns) * each * (2 if stack.dtype.kind == "c" else 1)


def _suits_numba(stack: Array) -> bool:
    rows, columns = stack.shape[-2:]
    entries = rows * columns
    return entries <= JACOBI_MAX_SIZE**2 and stack.size >= JACOBI_MIN_COUNT * entries


def _use_numba(stack: Array) -> bool:
    return (
        _suits_numba(stack)
        and _forgone_seconds + _lapack_seconds(stack) > NUMBA_AFTER_SECONDS
        and os.environ.get("NUMBA_DISABLE_JIT", "0") == "0"
    )


def team_for(stack: Array) -> AbstractContextManager[int]:
    """The threads for work on a stack. A single matrix is left to BLAS's own."""
    if stack.size == stack.shape[-1] * stack.shape[-2]:
        return nullcontext(1)
    return threads.team(int(_lapack_seconds(stack) / THREADS_AFTER_SECONDS) + 1)


def _shards(stack: Array, count: int) -> int:
    matrix_bytes = stack.itemsize * stack.shape[-1] * stack.shape[-2]
    return count * (1 + stack.nbytes // (count * max(SHARD_BYTES, 16 * matrix_bytes)))


def choose_kernel(factors: Array, layout: Layout, tol: float, thread_count: int) -> Kernel:
    global _forgone_seconds
    rows, columns = factors.shape[-2:]
    shards = _shards(factors, thread_count)
    if factors.nbytes > 2**17:
        # Freeing one large block, untouched, makes glibc keep the temporaries' pages between steps.
        np.empty(min(16 * factors.nbytes, 2**24), np.uint8)
    kind: Callable[[Array, Layout, float], Kernel] = lapack.LapackKernel
    if _use_numba(factors):
        from bures._kernels.jacobi import JacobiKernel

        kind, shards = JacobiKernel, min(shards, 4 * thread_count)
    elif rows == columns and factors.size >= REFINEMENT_MIN_ENTRIES:
        kind = RefinementKernel
    if _suits_numba(factors):
        _forgone_seconds += _lapack_seconds(factors)
    if shards == 1:
        return kind(factors, layout, tol)
    return threads.Sharded(lambda shard: kind(shard, layout, tol), factors, shards, thread_count)


def cholesky(stack: Array, forgiven: float, least_pivot: float) -> tuple[Array, Array]:
    """Cholesky factors of a stack (n, d, d), and a mask of those that can be trusted.

    A matrix is trusted if it is Hermitian to `forgiven`, and each pivot keeps at least the share
    `least_pivot` of its diagonal entry.
    """
    factor = lapack.cholesky
    if _use_numba(stack):
        from bures._kernels import compiled

        # One memory layout and write flag, so that Numba compiles once for each dtype.
        factor, stack = compiled.cholesky, np.ascontiguousarray(stack).view()
        stack.flags.writeable = False
    out, trusted = np.empty(stack.shape, stack.dtype), np.empty(len(stack), bool)
    with team_for(stack) as count:
        spans = threads.slices(len(stack), _shards(stack, count))
        tasks = [
            partial(factor, stack[s], forgiven, least_pivot, out[s], trusted[s]) for s in spans
        ]
        threads.run_all(tasks, count)
    return out, trusted

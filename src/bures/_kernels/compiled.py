"""The Numba code: one-sided Jacobi on WIDTH matrices at a time, and Cholesky with its checks.

Importing this module imports Numba. In a tile, entry (i, c) of a d x r matrix is row i · r + c.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from bures._arrays import EPS, TINY, Array
from bures._kernels.base import USELESS
from bures._kernels.lanes import (
    WIDTH,
    any_above,
    copysign,
    if_above,
    inner,
    load,
    minimum,
    spread,
    sqrt,
    square,
    store,
    zero_like,
)

_MAX_SWEEPS = 30
# Columns that depend on the others shrink with every sweep, and are dropped at this share of the
# squared norm. It is far below round-off, because graded matrices have true columns there.
_NEGLIGIBLE = EPS**4

_helper = numba.njit(error_model="numpy", forceinline=True)


def _entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, with a disk cache wherever one can be written."""
    try:
        return numba.njit(function, nogil=True, error_model="numpy", cache=True)
    except RuntimeError:
        return numba.njit(function, nogil=True, error_model="numpy")


@_helper
def _apply_adjoint(blocks: Array, rank: int, point: Array, factor: Array, out: Array) -> None:
    """out = L† B"""
    for block in range(len(blocks)):
        row, entry, size, copies = (
            blocks[block, 0],
            blocks[block, 1],
            blocks[block, 2],
            blocks[block, 3],
        )
        first, width = row * rank, copies * rank
        for k in range(size):
            for c in range(first, first + width):
                total = zero_like(out)
                for i in range(size):
                    total = total + inner(
                        load(point, entry + i * size + k), load(factor, c + i * width)
                    )
                store(out, c + k * width, total)


@_helper
def _contract(blocks: Array, rank: int, left: Array, right: Array, out: Array, full: bool) -> None:
    """out += the blocks of left right†; without `full`, their lower triangles."""
    for block in range(len(blocks)):
        row, entry, size, copies = (
            blocks[block, 0],
            blocks[block, 1],
            blocks[block, 2],
            blocks[block, 3],
        )
        first, width = row * rank, copies * rank
        for i in range(size):
            for k in range(size if full else i + 1):
                total = zero_like(out)
                for c in range(first, first + width):
                    total = total + inner(load(right, c + k * width), load(left, c + i * width))
                store(out, entry + i * size + k, load(out, entry + i * size + k) + total)


@_helper
def _scale_columns(size: int, matrix: Array, scales: Array, out: Array) -> None:
    rank = len(scales)
    for i in range(size):
        for c in range(rank):
            store(out, i * rank + c, load(scales, c) * load(matrix, i * rank + c))


@_helper
def _column_product(matrix: Array, size: int, rank: int, p: int, q: int) -> Any:
    total = zero_like(matrix)
    for i in range(size):
        total = total + inner(load(matrix, i * rank + p), load(matrix, i * rank + q))
    return total


@_helper
def _measure(size: int, product: Array, squares: Array, inverses: Array) -> Any:
    """Fill in the columns' squared norms and their inverses, and sum the squared cosines."""
    rank, total = len(squares), spread(0.0)
    for c in range(rank):
        column = spread(0.0)
        for i in range(size):
            column = column + square(load(product, i * rank + c))
        store(squares, c, column)
        total = total + column
    floor = spread(_NEGLIGIBLE) * total + spread(TINY)
    cosines = spread(0.0)
    for q in range(rank):
        inverse = if_above(load(squares, q), floor, spread(1.0) / load(squares, q))
        store(inverses, q, inverse)
        for p in range(q):
            strength = square(_column_product(product, size, rank, p, q))
            cosines = cosines + strength * load(inverses, p) * inverse
    return cosines


@_helper
def _rotate(matrix: Array, size: int, rank: int, p: int, q: int, cosine: Any, sine: Any) -> None:
    for i in range(size):
        x, y = load(matrix, i * rank + p), load(matrix, i * rank + q)
        store(matrix, i * rank + p, cosine * x - inner(sine, y))
        store(matrix, i * rank + q, cosine * y + sine * x)


@_helper
def _sweep(size: int, product: Array, factor: Array, squares: Array) -> None:
    """Make each pair of the product's columns orthogonal in turn, rotating the factor along."""
    rank = len(squares)
    # Pairs with one sum share no column, so the processor can overlap their long square roots.
    for index_sum in range(1, 2 * rank - 2):
        for p in range(max(0, index_sum - rank + 1), (index_sum + 1) >> 1):
            q = index_sum - p
            overlap = _column_product(product, size, rank, p, q)
            strength = square(overlap)
            half = spread(0.5) * (load(squares, q) - load(squares, p))
            root = copysign(sqrt(half * half + strength) + spread(TINY), half)
            tangent = spread(1.0) / (half + root)  # Times the overlap.
            gain = tangent * strength
            cosine = spread(1.0) / sqrt(spread(1.0) + tangent * gain)
            sine = (cosine * tangent) * overlap
            store(squares, p, load(squares, p) - gain)
            store(squares, q, load(squares, q) + gain)
            _rotate(product, size, rank, p, q, cosine, sine)
            _rotate(factor, size, rank, p, q, cosine, sine)


@_helper
def _add_traces(factor: Array, singular: Array, cosines: Any, shift: float, sums: Array) -> Any:
    """Add to the sums that `jacobi_moments` lists, and return z − s."""
    rank, one = len(singular), spread(1.0)
    total, norm, least = spread(0.0), spread(0.0), load(singular, 0)
    for c in range(rank):
        total, least = total + load(singular, c), minimum(least, load(singular, c))
    for row in range(len(factor)):
        norm = norm + square(load(factor, row))
    margin = spread(shift / rank) * total + spread(TINY)
    inverse = one / (least + spread(1 / USELESS))
    crooked = if_above(cosines, spread(0.01), spread(USELESS))
    amounts = (
        # The columns' norms overstate the nuclear norm by at most half the squared cosines.
        if_above(spread(2.0), cosines, total * (one - spread(0.5) * cosines)),
        total,
        total + spread(rank) * margin,
        spread(2.0) * norm * inverse * (one + margin * inverse) + crooked,
        spread(2.0) * sqrt(norm) * (sqrt(cosines) + margin * inverse),
    )
    for row, amount in enumerate(amounts):
        store(sums, row, load(sums, row) + amount)
    return margin


@_helper
def _mirror(blocks: Array, reduced: Array) -> None:
    """Complete Hermitian blocks from their lower triangles."""
    for problem in range(len(reduced)):
        for block in range(len(blocks)):
            entry, size = blocks[block, 1], blocks[block, 2]
            for i in range(size):
                for k in range(i):
                    reduced[problem, entry + k * size + i] = np.conj(
                        reduced[problem, entry + i * size + k]
                    )


@_helper
def _flush(sums: Array, owners: Array, out: Array) -> None:
    """Add each lane's sums to its problem's, and clear them."""
    for lane in range(WIDTH):
        for entry in range(len(sums)):
            out[owners[lane], entry] += sums[entry, lane]
            sums[entry, lane] = 0.0


@_helper
def _tile(entries: int, dtype: Any) -> Array:
    """Zeros that start on a cache line, so that no vector straddles two."""
    spare = np.zeros((entries + 1) * WIDTH, dtype)
    start = (-np.intp(spare.ctypes.data) % 64) // spare.itemsize
    return spare[start : start + entries * WIDTH].reshape(entries, WIDTH)


@_helper
def _planes(tile: Array) -> Array:
    """A tile as real rows, which line up with the real view of a matrix."""
    return tile.view(np.float64).reshape(-1, WIDTH)


@_entry
def jacobi_moments(
    factors: Array,
    blocks: Array,
    points: Array,
    accuracy: Array,
    shift: float,
    traces: Array,
    aligned: Array,
    dual: Array,
) -> None:
    """Rotate the factors in place, and add their `Moments` to `traces`, `aligned` and `dual`.

    A row of `traces` is the lower bound on Σ s, its estimate, and the `Dual`'s trace, curvature and
    slip.
    A row of `blocks` is a block's first row, first entry, size and copies. `accuracy` is, for
    each problem, the sum of squared cosines at which columns count as orthogonal.
    """
    problems, terms, size, rank = factors.shape
    items, entries, dtype = problems * terms, points.shape[1], factors.dtype
    flat = factors.reshape(items, size * rank).view(np.float64)
    flat_points = points.view(np.float64)
    flat_aligned, flat_dual = aligned.view(np.float64), dual.view(np.float64)

    factor, product, scaled = (
        _tile(size * rank, dtype),
        _tile(size * rank, dtype),
        _tile(size * rank, dtype),
    )
    point, aligned_sums, dual_sums = (
        _tile(entries, dtype),
        _tile(entries, dtype),
        _tile(entries, dtype),
    )
    squares, inverses = _tile(rank, np.float64), _tile(rank, np.float64)
    trace_sums, limit = _tile(5, np.float64), _tile(1, np.float64)
    factor_planes, point_planes = _planes(factor), _planes(point)
    aligned_planes, dual_planes = _planes(aligned_sums), _planes(dual_sums)
    owners = np.zeros(WIDTH, np.intp)

    fresh = True
    for first in range(0, items, WIDTH):
        used = min(WIDTH, items - first)
        if fresh:
            for lane in range(WIDTH):
                owners[lane] = min(first + lane, items - 1) // terms
                limit[0, lane] = accuracy[owners[lane]]
                for entry in range(len(point_planes)):
                    point_planes[entry, lane] = flat_points[owners[lane], entry]
        for lane in range(WIDTH):
            for entry in range(len(factor_planes)):
                factor_planes[entry, lane] = flat[first + lane, entry] if lane < used else 0.0

        _apply_adjoint(blocks, rank, point, factor, product)
        cosines = _measure(size, product, squares, inverses)
        sweeps = 0
        while sweeps < _MAX_SWEEPS and any_above(cosines, load(limit, 0)):
            _sweep(size, product, factor, squares)
            cosines = _measure(size, product, squares, inverses)
            sweeps += 1
        if sweeps:
            for lane in range(used):
                for entry in range(len(factor_planes)):
                    flat[first + lane, entry] = factor_planes[entry, lane]

        for c in range(rank):
            store(squares, c, sqrt(load(squares, c)))
            store(inverses, c, load(squares, c) * load(inverses, c))
        margin = _add_traces(factor, squares, cosines, shift, trace_sums)
        _scale_columns(size, factor, inverses, scaled)
        _contract(blocks, rank, scaled, product, aligned_sums, True)
        for c in range(rank):
            store(inverses, c, spread(1.0) / (load(squares, c) + margin))
        _scale_columns(size, factor, inverses, scaled)
        _contract(blocks, rank, scaled, factor, dual_sums, False)

        # Lanes go on summing while they stay in one problem, but not so long that round-off grows.
        fresh = first + 2 * WIDTH > (owners[0] + 1) * terms or first % (256 * WIDTH) == 0
        if fresh:
            _flush(trace_sums, owners, traces)
            _flush(aligned_planes, owners, flat_aligned)
            _flush(dual_planes, owners, flat_dual)
    _mirror(blocks, dual)


@_entry
def cholesky(stack: Array, forgiven: float, least_pivot: float, out: Array, trusted: Array) -> None:
    """As `lapack.cholesky`, but a bad matrix costs only its own mark."""
    size = stack.shape[1]
    inverses = np.empty(size)
    for n in range(len(stack)):
        good = True
        largest = 0.0
        for i in range(size):
            largest = max(largest, stack[n, i, i].real)
        for i in range(size):
            for k in range(i + 1):
                skew = stack[n, i, k] - np.conj(stack[n, k, i])
                good &= abs(skew.real) + abs(skew.imag) <= forgiven * largest
                rest = stack[n, i, k] - 0.5 * skew
                for c in range(k):
                    rest -= out[n, i, c] * np.conj(out[n, k, c])
                if k < i:
                    out[n, i, k], out[n, k, i] = rest * inverses[k], 0.0
                else:
                    good &= rest.real > least_pivot * stack[n, i, i].real and rest.real > 0
                    pivot = np.sqrt(rest.real)
                    out[n, i, i], inverses[i] = pivot, 1 / pivot
        trusted[n] = good

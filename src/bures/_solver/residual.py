"""A squared distance that is far below the trace, found without subtracting one from the other."""

from typing import Any

import numpy as np

from bures._arrays import Array, row_norms, unit_rows
from bures._geometry.pairing import pair
from bures._solver.progress import Maximum
from bures._symmetry.layout import Layout
from bures._tuning import SMALL_DISTANCE


def least_distance(best: Maximum, factors: Array, weights: Array, layout: Layout) -> Any:
    """min Σ w_j B(A_j A_j†, S)², for factors (*batch, terms, d, r) in the layout's basis.

    Where it is small, `best` moves on by one exact step, whose residual is the value.
    """
    value = best.trace * (1 - best.value)
    is_small = (value < SMALL_DISTANCE * best.trace) & best.converged
    size, rank = factors.shape[-2:]
    # The residual takes matrices of d x d, which a tall factor is there to avoid.
    if not (is_small.any() if best.batch else is_small) or size > max(1024, 4 * rank):
        return value

    chosen = np.ravel(is_small)
    factors = factors.reshape(len(chosen), -1, size, rank)[chosen]
    weights = np.broadcast_to(weights, (*best.batch, factors.shape[1])).reshape(len(chosen), -1)
    weights, copies = weights[chosen], layout.entry_copies()
    rotated = pair(layout.embed(best.point[chosen] / np.sqrt(copies))[:, None], factors)
    moved = rotated.turned_end
    root = layout.partial_trace((weights[..., None, None] * moved).sum(axis=1)) / copies
    parts = moved - layout.embed(root)[:, None], rotated.end_rest
    squares = sum((row_norms(part) ** 2).sum(axis=-1) for part in parts)

    values = np.array(value, ndmin=1).ravel()
    values[chosen] = np.vecdot(weights, squares)
    traces = np.ravel(best.trace)[chosen]
    best.point[chosen] = unit_rows(root * np.sqrt(copies / traces[:, None]))
    best.value = np.where(
        is_small, 1 - values.reshape(best.batch) / np.where(is_small, best.trace, 1), best.value
    )
    if not best.batch:
        best.value = best.value.item()
    return values.reshape(best.batch)

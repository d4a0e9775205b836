"""Powers of a marginal state, which magnify its smallest eigenvalues."""

import math

import numpy as np

from bures import _core
from bures._arrays import EPS, Array, adjoint
from bures._geometry.pairing import BOOST


def tilt(factor: Array, size: int, exponent: float, *, exact: bool) -> tuple[Array, Array]:
    """With A = U s V† across the first subsystem: the factor U s^exponent V†, and s.

    Each s is accurate relative to itself if only the scales of the basis vectors make it small.
    What is round-off even so counts as zero. An `exact` factor, which the user gave, has far less
    of that than one found from a density matrix.
    """
    rows = factor.reshape(*factor.shape[:-2], size, math.prod(factor.shape[-2:]) // size)
    left, singular, right = np.linalg.svd(rows, full_matrices=False)
    tilted = (left * singular[..., None, :] ** exponent) @ right
    if exponent < 1:
        for index in map(tuple, np.argwhere(singular[..., -1] < 1e-4)):
            noise = _noise(factor[index], exact)
            left, values, right = _graded_svd(rows[index], noise)
            tilted[index] = (left * values**exponent) @ right
            singular[index] = np.pad(values, (0, singular.shape[-1] - len(values)))
    return tilted.reshape(factor.shape), singular


def _noise(factor: Array, exact: bool) -> float:
    """The relative error of the rows. An eigenvector's grows as its eigenvalue shrinks."""
    floor = 8 * math.sqrt(factor.shape[-2]) * EPS
    if exact:
        return floor
    norms = np.linalg.norm(factor, axis=-1, keepdims=True)
    columns = np.linalg.norm(factor / np.where(norms > 0, norms, 1), axis=-2)
    return min(2 * math.sqrt(EPS), floor * columns.max() / columns[columns > 0].min())


def _graded_svd(rows: Array, noise: float) -> tuple[Array, Array, Array]:
    """The SVD, at the rank that the rows have once they are scaled to norm one."""
    norms = np.linalg.norm(rows * BOOST, axis=-1, keepdims=True)
    _, values, right = np.linalg.svd(
        rows * BOOST / np.where(norms > 0, norms, 1), full_matrices=False
    )
    span = right[values > noise * values[0]]
    columns = np.ascontiguousarray(span @ adjoint(rows * BOOST))
    # The sweeps need no more columns than rows, and turn those that depend on others into zeros.
    columns = np.pad(columns, [(0, len(rows) - len(span)), (0, 0)])
    left, singular = np.eye(len(rows), dtype=rows.dtype), np.empty(len(rows))
    _core.native.decompose_graded(columns, left, singular)
    kept = np.argsort(-singular)[: len(span)]
    return left[:, kept], singular[kept] / BOOST, adjoint(columns[: len(span), kept]) @ span

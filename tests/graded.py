"""Matrices whose features span ten decades."""

import numpy as np
from samples import dagger, gaussian

from bures import Factor

SIZE = 6
RANKS = [(6, 6), (6, 3), (4, 4), (5, 2), (2, 5)]


def units(rng, size=SIZE):
    """Evenly spread, or in two groups, as EEG is beside MEG."""
    powers = np.linspace(0, 10, size) if rng.random() < 0.5 else 10 * (np.arange(size) >= size // 3)
    return rng.permutation(10.0 ** (3 - powers))


def graded(rng, scales, rank, real):
    """A factor that is well conditioned but for its rows' scales."""
    rows = np.linalg.qr(gaussian(rng, len(scales), rank, real=real))[0] * rng.uniform(0.3, 1, rank)
    return scales[:, None] * rows @ np.linalg.qr(gaussian(rng, rank, rank, real=real))[0]


def gram(factor):
    return factor @ dagger(factor)


def scales_of(matrix):
    return np.sqrt(np.abs(matrix.diagonal()))


def pairs(ranks):
    for seed in range(8):
        rng = np.random.default_rng([seed, *ranks])
        scales = units(rng)
        other = scales if seed % 2 else units(rng)
        a, b = (graded(rng, s, r, seed < 4) for s, r in zip((scales, other), ranks, strict=True))
        if seed == 5:  # A constant feature, and one that repeats another.
            for factor in a, b:
                factor[np.argsort(scales)[2]], factor[scales.argsort()[-2]] = (
                    0,
                    factor[scales.argmax()],
                )
        yield a, b, Factor if seed in (1, 2, 5, 6) else gram

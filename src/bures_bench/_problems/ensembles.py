"""Distributions of random states. Each draws factors (count, d, r) of any norm."""

from collections.abc import Callable

import numpy as np

from bures_bench._problems.instance import Array
from bures_bench._problems.matrices import adjoint, gaussian, isometry

Generator = np.random.Generator


def _hilbert_schmidt(rng: Generator, count: int, size: int, rank: int) -> Array:
    return gaussian(rng, count, size, size)


def _uniform_spectrum(rng: Generator, count: int, size: int, rank: int) -> Array:
    return isometry(rng, count, size, size) * np.sqrt(rng.random((count, 1, size)))


def _squared_gaussian(rng: Generator, count: int, size: int, rank: int) -> Array:
    matrices = gaussian(rng, count, size, size)
    return matrices + adjoint(matrices)


def _bures(rng: Generator, count: int, size: int, rank: int) -> Array:
    return (np.eye(size) + isometry(rng, count, size, size)) @ gaussian(rng, count, size, size)


def _fixed_rank(rng: Generator, count: int, size: int, rank: int) -> Array:
    return gaussian(rng, count, size, min(rank, size))


def _wishart(rng: Generator, count: int, size: int, rank: int) -> Array:
    return rng.standard_normal((count, size, 2 * size))


def _features(rng: Generator, count: int, size: int, rank: int) -> Array:
    return rng.standard_normal((count, size, rank))


ENSEMBLES: dict[str, Callable[[Generator, int, int, int], Array]] = {
    "hilbert_schmidt": _hilbert_schmidt,
    "uniform_spectrum": _uniform_spectrum,
    "squared_gaussian": _squared_gaussian,
    "bures": _bures,
    "fixed_rank": _fixed_rank,
    "wishart": _wishart,
    "features": _features,
}
OF_A_RANK = frozenset({"fixed_rank", "features"})
DEFINITE = frozenset(ENSEMBLES) - OF_A_RANK  # Random and of full rank, as the paper's are.


def draw_factors(ensemble: str, rng: Generator, count: int, size: int, rank: int = 2) -> Array:
    factors = ENSEMBLES[ensemble](rng, count, size, rank)
    return factors / np.linalg.norm(factors, axis=(1, 2), keepdims=True)


def draw_states(ensemble: str, rng: Generator, count: int, size: int, rank: int = 2) -> Array:
    factors = draw_factors(ensemble, rng, count, size, rank)
    states = factors @ adjoint(factors)
    return (states + adjoint(states)) / 2

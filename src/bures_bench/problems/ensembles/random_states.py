"""Independent random states: ρ = A A† / Tr A A†, for a random factor A."""

from functools import partial

import numpy as np
from numpy.random import Generator

from bures_bench._solving.instance import Array
from bures_bench._solving.matrices import adjoint, gaussian, isometry
from bures_bench.problems.ensembles.ensemble import Drawn, Ensemble, Recipe

# Of full rank, as the paper's states are.
DEFINITE = ("hilbert_schmidt", "uniform_spectrum", "squared_gaussian", "bures", "wishart")


def draw_factors(ensemble: str, rng: Generator, count: int, size: int, rank: int = 2) -> Array:
    """`gaussian` has complex standard normal entries, and `isometry` is Haar-distributed."""
    square = count, size, size
    match ensemble:
        case "hilbert_schmidt":
            factors = gaussian(rng, *square)
        case "uniform_spectrum":
            factors = isometry(rng, *square) * np.sqrt(rng.random((count, 1, size)))
        case "squared_gaussian":
            factors = (half := gaussian(rng, *square)) + adjoint(half)
        case "bures":
            factors = (np.eye(size) + isometry(rng, *square)) @ gaussian(rng, *square)
        case "wishart":
            factors = rng.standard_normal((count, size, 2 * size))
        case "fixed_rank":
            factors = gaussian(rng, count, size, min(rank, size))
        case "features":
            factors = rng.standard_normal((count, size, rank))
    return factors / np.linalg.norm(factors, axis=(1, 2), keepdims=True)


def draw_states(ensemble: str, rng: Generator, count: int, size: int, rank: int = 2) -> Array:
    factors = draw_factors(ensemble, rng, count, size, rank)
    states = factors @ adjoint(factors)
    return (states + adjoint(states)) / 2


def _draw(ensemble: str, r: Recipe) -> Drawn:
    draw = draw_factors if r.factored else draw_states
    return Drawn(draw(ensemble, r.rng, r.number, r.size, r.rank))


RANDOM_STATES = {
    name: Ensemble(partial(_draw, name), () if name in DEFINITE else ("rank",))
    for name in (*DEFINITE, "fixed_rank", "features")
}

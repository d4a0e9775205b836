"""The paper's mathematical statements, measured on random instances.

Each row is one measurement. A quantity called `*_excess` is by how much an inequality is broken.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

import bures
from bures import theory
from bures_bench._solving.blocks import expand
from bures_bench._solving.instance import Array
from bures_bench._solving.matrices import adjoint, compose, isometry, positive_power
from bures_bench.paper import algorithm_1, algorithm_2
from bures_bench.problems._case import seeded
from bures_bench.problems.ensembles.random_states import draw_states

_STEPS = 30
_ENSEMBLES = ("hilbert_schmidt", "uniform_spectrum", "bures")

Measurements = Iterator[tuple[str, float]]


def study(spec: dict[str, Any]) -> list[dict[str, Any]]:
    symmetries = [
        bures.Dephasing(6),
        bures.Depolarizing((2, 3), 0),
        bures.Permutations(2, 3),
        bures.CollectiveRotations(2, 2),
    ]
    rows = []
    for sample in range(spec["samples"]):
        rng, ensemble = seeded(spec["seed"], "theory", sample), _ENSEMBLES[sample % len(_ENSEMBLES)]
        found = [*_of_barycenter(draw_states(ensemble, rng, 3, 4), rng.dirichlet(np.ones(3)))]
        found += _commuting_start(rng)
        for symmetry in symmetries:
            rho, other = draw_states(ensemble, rng, 2, symmetry.dimension)
            pure = draw_states("fixed_rank", rng, 1, symmetry.dimension, 1)[0]
            found += [*_of_projection(rho, symmetry), *_rank_one(pure, symmetry)]
            found += _continuity(pure, other, 10 ** rng.uniform(-8, 0), symmetry)
        rows += [{"sample": sample, "quantity": name, "value": value} for name, value in found]
    return rows


def _rate(name: str, values: Array, optimum: float, log_xi: float) -> Measurements:
    errors, log_rate = values - optimum, np.log1p(-min(np.exp(-log_xi), 1 - 1e-16))
    yield "increase_excess", np.diff(values).max()
    yield (
        f"{name}_excess",
        (errors[1:] - np.exp(log_rate * np.arange(1, len(errors))) * errors[0]).max(),
    )
    if errors[0] > 1e-9 >= errors[-1]:
        promised = np.ceil(np.log(1e-9 / errors[0]) / log_rate)
        yield f"{name}_looseness", promised / np.argmax(errors <= 1e-9)


def _interval(name: str, path: Array, least: float, largest: float) -> Measurements:
    spectra = np.linalg.eigvalsh(path[1:])
    yield f"{name}_excess", max(1 - spectra.min() / least, spectra.max() / largest - 1)


def _of_projection(rho: Array, symmetry: bures.Symmetry) -> Measurements:
    iterates = itertools.islice(algorithm_1.iterates(rho, symmetry), _STEPS)
    path = np.array([expand(symmetry, i.matrix) for i in iterates])
    solution = bures.project(rho, symmetry, tol=1e-13)
    values = bures.distance(rho, path) ** 2
    yield from _rate("theorem", values, solution.value, theory.log_xi(rho, symmetry))

    own, averaged = np.linalg.eigvalsh(rho), np.linalg.eigvalsh(symmetry.average(rho))
    yield from _interval(
        "general_interval", path, averaged[0] * np.prod(own / averaged), averaged[-1]
    )
    if all(block.multiplicity == 1 for block in symmetry.blocks):
        yield from _interval("commuting_interval", path, own[0], averaged[-1])
    yield "floor_ratio", np.linalg.eigvalsh(path).min() / own[0]

    root = positive_power(solution.matrix, 0.5)
    half = np.linalg.solve(root, symmetry.average(positive_power(root @ rho @ root, 0.5)))
    yield "equation_residual", float(np.linalg.norm(half @ adjoint(half) - solution.matrix))


def _of_barycenter(stack: Array, weights: Array) -> Measurements:
    iterates = itertools.islice(algorithm_2.iterates(stack, weights, algorithm_2.update), _STEPS)
    path = np.array([iterate.matrix for iterate in iterates])
    values = bures.distance(path[:, None], stack) ** 2 @ weights
    optimum = bures.barycenter(stack, weights, tol=1e-13).value
    yield from _rate("corollary", values, optimum, theory.log_xi_barycenter(stack, weights))
    mean = np.linalg.eigvalsh(np.tensordot(weights, stack, 1))
    least = mean[0] * np.exp(weights @ np.linalg.slogdet(stack)[1]) / mean.prod()
    yield from _interval("barycenter_interval", path, least, mean[-1])


def _commuting_start(rng: np.random.Generator) -> Measurements:
    """Blocks that are circulant commute with the average of their root, without being invariant."""
    fourier, rho = np.fft.fft(np.eye(3)) / np.sqrt(3), np.zeros((6, 6), complex)
    rho[:3, :3], rho[3:, 3:] = compose(fourier, rng.uniform(0.01, 1, (2, 3)))
    symmetry = bures.Dephasing(6)
    start = expand(symmetry, next(algorithm_1.iterates(rho, symmetry)).matrix)
    yield "start_error", bures.distance(start, bures.project(rho, symmetry, tol=1e-13).matrix)

    stack, weights = compose(isometry(rng, 4, 4), rng.uniform(0.01, 1, (3, 4))), np.full(3, 1 / 3)
    start = next(algorithm_2.iterates(stack, weights, algorithm_2.update)).matrix
    yield "start_error", bures.distance(start, bures.barycenter(stack, tol=1e-13).matrix)


def _rank_one(pure: Array, symmetry: bures.Symmetry) -> Measurements:
    values, vectors = np.linalg.eigh(symmetry.average(pure))
    # Padded with a zero column, the ket does not take the library's own rank-one shortcut.
    ket = np.linalg.eigh(pure)[1][:, -1:] * [1, 0]
    solution = bures.project(bures.Factor(ket), symmetry, tol=1e-12)
    yield "rank_one_value_error", abs(solution.value - (1 - values[-1]))
    printed = values[-1] * np.outer(vectors[:, -1], vectors[:, -1].conj())
    yield "rank_one_matrix_error", float(np.linalg.norm(printed - solution.matrix))


def _continuity(a: Array, other: Array, share: float, symmetry: bures.Symmetry) -> Measurements:
    b = (1 - share) * a + share * other
    change = abs(bures.project(a, symmetry).value - bures.project(b, symmetry).value)
    yield "continuity_ratio", change / theory.continuity_bound(a, b)

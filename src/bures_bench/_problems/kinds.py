"""The kinds of problem: the library's call for each, and the value that any answer attains.

An answer is first made feasible, so no solver gains by breaking a constraint.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

import bures
from bures import quantum
from bures_bench._problems.codes import draw_code
from bures_bench._problems.families import Drawn, Request
from bures_bench._problems.instance import Array, Instance
from bures_bench._problems.matrices import adjoint, positive_power, thin_factor, trace


@dataclass(frozen=True)
class Problem:
    solve: Callable[..., Any]  # Takes an instance and the library's options.
    feasible: Callable[[Instance, Array], Array] = lambda instance, matrix: matrix
    value: Callable[[Instance, Array], Array] = lambda instance, matrix: matrix
    symmetry: Callable[[int, Any], bures.Symmetry | None] = lambda size, dims: None
    optimiser: Callable[[bures.Solution], Array] = lambda solution: solution.matrix
    scale: Callable[[Instance], float] = lambda instance: 1.0  # Errors are relative to it.
    bipartite: bool = False
    stacked: bool = False
    matrices: int | None = None  # In the stack, if that is fixed.
    # For a problem with nothing to optimise: its value, found without the library.
    exact: Callable[[Instance], Array] | None = None
    # For a problem whose input is no state: from the ensemble's name and a request, the input.
    draw: Callable[[str, Request], Drawn] | None = None
    closed_form: Callable[[Instance], float | None] = lambda instance: None


def _state(instance: Instance, matrix: Array) -> Array:
    positive = positive_power(matrix, 1)
    return positive / trace(positive)[..., None, None]


def _positive(instance: Instance, matrix: Array) -> Array:
    """A matrix that is positive already is left alone, so its small entries keep their digits."""
    matrix = (matrix + adjoint(matrix)) / 2
    values = np.linalg.eigvalsh(matrix)
    return matrix if values[0] > -1e-14 * values[-1] else positive_power(matrix, 1)


def _distribution(instance: Instance, matrix: Array) -> Array:
    if matrix.ndim == instance.data.ndim:
        matrix = matrix.diagonal(axis1=-2, axis2=-1)
    positive = matrix.real.clip(0)
    return positive / positive.sum(axis=-1, keepdims=True)


def _measurement(instance: Instance, matrix: Array) -> Array:
    positive = positive_power(matrix, 1)
    fix = positive_power(positive.sum(axis=0), -0.5)
    return fix @ positive @ fix


def _factor(instance: Instance) -> Array:
    if not instance.factored:
        return thin_factor(instance.data)
    if instance.data.shape[-1] <= instance.data.shape[-2]:
        return instance.data
    return adjoint(np.asarray(np.linalg.qr(adjoint(instance.data), mode="r")))


def _pair(instance: Instance) -> Any:
    return map(bures.Factor, instance.data) if instance.factored else instance.data


def _fidelity(product: Array) -> Array:
    return np.linalg.svd(product, compute_uv=False).sum(axis=-1) ** 2


def _conditional_entropy(instance: Instance, sigma: Array, alpha: float) -> Array:
    if alpha == 1:
        spectrum = np.linalg.svd(_factor(instance), compute_uv=False).clip(1e-100) ** 2
        marginal = np.einsum("ijil->jl", instance.data.reshape(*instance.dims, *instance.dims))
        values, vectors = np.linalg.eigh(sigma)
        weights = (adjoint(vectors) @ marginal @ vectors).diagonal().real
        return weights @ np.log2(values.clip(1e-100)) - spectrum @ np.log2(spectrum)
    factor, power = _factor(instance), 1 / alpha - 1
    if alpha > 1:  # Still a state, and one that can be inverted.
        sigma = (1 - 1e-13) * sigma + 1e-13 * np.eye(len(sigma)) / len(sigma)
    slabs = factor.reshape(*factor.shape[:-2], *instance.dims, -1)
    product = positive_power(sigma, power / 2)[..., None, :, :] @ slabs
    singular = np.linalg.svd(product.reshape(factor.shape), compute_uv=False)
    largest = singular[..., 0]
    return (
        2
        * np.log2(largest * np.linalg.norm(singular / largest[..., None], 2 * alpha, axis=-1))
        / power
    )


def _channel_fidelity(instance: Instance, sigma: Array) -> Array:
    output = np.hstack(instance.kraus @ positive_power(sigma, 0.5))
    return _fidelity(adjoint(_factor(instance)) @ output)


def choi_of_recovery(kraus: Array) -> Array:
    """On logical ⊗ physical, for Kraus operators (m, k, n)."""
    rows = kraus.reshape(len(kraus), -1)
    return adjoint(rows) @ rows


def noisy_code(instance: Instance) -> Array:
    """The C with which a recovery's fidelity is Tr C X / k², for its Choi matrix X."""
    (size, width), kraus = instance.data.shape, instance.kraus
    ket, local = instance.data.T.ravel(), kraus.shape[-1]
    state, before = np.outer(ket, ket.conj()), width
    while before < width * size:
        shaped = state.reshape([before, local, width * size // (before * local)] * 2)
        shaped = np.einsum("jai,xiyzkw,jbk->xayzbw", kraus, shaped, kraus.conj(), optimize=True)
        state, before = shaped.reshape(state.shape), before * local
    return state


def _recovery(instance: Instance, answer: Array) -> Array:
    size, width = instance.data.shape
    choi = positive_power(choi_of_recovery(answer) if answer.ndim == 3 else answer, 1)
    marginal = np.einsum("aiaj->ij", choi.reshape(width, size, width, size))
    fix = np.kron(np.eye(width), positive_power(marginal, -0.5))
    return fix @ choi @ fix


def _distances(first: Array, second: Array) -> Array:
    """As residuals, so that the small ones keep their digits."""
    left, _, right = np.linalg.svd(adjoint(second) @ first)
    return np.linalg.norm(first - second @ (left @ right), axis=(-2, -1))


def _pairwise(instance: Instance) -> Array:
    factors = _factor(instance)
    return np.array([_distances(factor, factors) for factor in factors])


def _helstrom(instance: Instance) -> float | None:
    if len(instance.data) != 2:
        return None
    difference = np.tensordot(instance.weights * [1, -1], instance.data, 1)
    return (1 + np.abs(np.linalg.eigvalsh(difference)).sum()) / 2


def _diagonal(solution: bures.Solution) -> Array:
    return np.concatenate(solution.blocks, axis=-1)[..., 0, :].real


@cache
def _qubit_permutations(size: int, dims: None) -> bures.Symmetry:
    return bures.Permutations(2, max(1, size.bit_length() - 1))


PROBLEMS = {
    "coherence": Problem(
        lambda i, **options: quantum.fidelity_of_coherence(i.argument, **options),
        _distribution,
        lambda i, p: _fidelity(np.sqrt(p)[..., None] * _factor(i)),
        symmetry=lambda size, dims: bures.Dephasing(size),
        optimiser=_diagonal,
    ),
    "entropy": Problem(
        lambda i, **options: quantum.max_conditional_entropy(i.argument, i.dims, **options),
        _state,
        lambda i, sigma: _conditional_entropy(i, sigma, 0.5),
        symmetry=lambda size, dims: bures.Depolarizing(dims, 0),
        bipartite=True,
    ),
    "asymmetry": Problem(
        lambda i, **options: quantum.fidelity_of_asymmetry(i.data, i.symmetry, **options),
        lambda i, sigma: _state(i, i.symmetry.average(sigma)),
        lambda i, sigma: _fidelity(positive_power(sigma, 0.5) @ _factor(i)),
        symmetry=_qubit_permutations,
    ),
    "barycenter": Problem(
        lambda i, **options: bures.barycenter(i.data, i.weights, **options),
        _positive,
        lambda i, matrix: i.weights @ bures.distance(i.data, matrix) ** 2,
        scale=lambda i: float(i.weights @ trace(i.data)) or 1.0,
        stacked=True,
    ),
    "min_entropy": Problem(
        lambda i, **options: quantum.min_conditional_entropy(i.data, i.dims, **options),
        _state,
        lambda i, sigma: _conditional_entropy(i, sigma, np.inf),
        bipartite=True,
    ),
    "renyi": Problem(
        lambda i, **options: quantum.renyi_conditional_entropy(i.data, i.dims, i.alpha, **options),
        _state,
        lambda i, sigma: _conditional_entropy(i, sigma, i.alpha),
        bipartite=True,
    ),
    "discrimination": Problem(
        lambda i, **options: quantum.discriminate(i.data, i.weights, **options),
        _measurement,
        lambda i, measurement: i.weights @ trace(i.data @ measurement),
        stacked=True,
        closed_form=_helstrom,
    ),
    "channel": Problem(
        lambda i, **options: quantum.precompensate(i.data, i.kraus, **options),
        _state,
        _channel_fidelity,
    ),
    "recovery": Problem(
        lambda i, **options: quantum.optimal_recovery(i.data, i.kraus, **options),
        _recovery,
        lambda i, choi: np.vdot(choi, noisy_code(i)).real / i.data.shape[-1] ** 2,
        draw=draw_code,
    ),
    "fidelity": Problem(
        lambda i: bures.fidelity(*_pair(i)),
        exact=lambda i: _fidelity(adjoint((pair := _factor(i))[0]) @ pair[1]),
        stacked=True,
        matrices=2,
    ),
    "distance": Problem(
        lambda i: bures.distance(*_pair(i)),
        exact=lambda i: _distances(*_factor(i)),
        stacked=True,
        matrices=2,
    ),
    "pairwise": Problem(lambda i: bures.pairwise_distances(i.data), exact=_pairwise, stacked=True),
}

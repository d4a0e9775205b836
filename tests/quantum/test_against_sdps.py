import cvxpy as cp
import numpy as np
import pytest
import sdp
from groups import GROUPS
from samples import assert_brackets, dagger, gaussian, marginal, state, unitary

import bures
from bures import quantum

RANKS = pytest.mark.parametrize("rank", [None, 2, 1], ids=["full", "singular", "pure"])


@RANKS
@pytest.mark.parametrize("name", GROUPS)
def test_asymmetry_in_a_rotated_basis(rng, name, rank):
    generators = np.array(GROUPS[name][0])
    rho, u = state(rng, len(generators[0]), rank), unitary(rng, len(generators[0]))
    symmetry, turned = bures.Commutant(u @ generators @ dagger(u)), u @ rho @ dagger(u)
    solution = quantum.fidelity_of_asymmetry(turned, symmetry)
    assert_brackets(solution, sdp.asymmetry(rho, generators))
    assert bures.fidelity(turned, solution.matrix) == pytest.approx(solution.value, abs=1e-8)
    assert quantum.precompensate(turned, symmetry).value == solution.value


@RANKS
def test_coherence_and_guessing(rng, rank):
    rho = state(rng, 5, rank)
    expected = sdp.best_fidelity(rho, 5, lambda s: cp.multiply(np.eye(5), s))
    assert_brackets(quantum.fidelity_of_coherence(rho), expected)
    values, vectors = np.linalg.eigh(rho)
    eves = (vectors * np.sqrt(values.clip(0)))[:, :, None]
    guess = sdp.success_probability(eves @ dagger(eves), np.ones(5))
    assert_brackets(quantum.guessing_probability(rho), guess)


@RANKS
@pytest.mark.parametrize("dims", [(2, 3), (3, 2)])
def test_entropies_and_mutual_information(rng, dims, rank):
    rho, identity = state(rng, 6, rank), np.eye(dims[0])
    largest = quantum.max_conditional_entropy(rho, dims)
    assert_brackets(
        largest, np.log2(sdp.best_fidelity(rho, dims[1], lambda s: cp.kron(identity, s)))
    )
    attained = np.log2(bures.fidelity(rho, np.kron(identity, largest.matrix)))
    assert attained == pytest.approx(largest.value, abs=1e-8)

    least = quantum.min_conditional_entropy(rho, dims)
    assert_brackets(least, sdp.min_entropy(rho, dims))
    assert np.trace(least.matrix) == pytest.approx(1)
    assert np.linalg.eigvalsh(2**-least.value * np.kron(identity, least.matrix) - rho)[0] > -1e-13

    first = marginal(rho, dims, 0)
    mutual = -np.log2(sdp.best_fidelity(rho, dims[1], lambda s: cp.kron(first, s)))
    assert_brackets(quantum.renyi_mutual_information(rho, dims), mutual)


@RANKS
def test_geometric_entanglement(rng, rank):
    rho = np.zeros((4, 4), complex)
    rho[::3, ::3] = state(rng, 2, rank)
    solution = quantum.geometric_entanglement(rho, (2, 2))
    assert_brackets(solution, 1 - sdp.separability(rho))
    assert 1 - bures.fidelity(rho, solution.matrix) == pytest.approx(solution.value, abs=1e-8)


@RANKS
def test_mean_state(rng, rank):
    states, probabilities = state(rng, 4, rank, batch=(3,)), np.array([0.5, 0.3, 0.2])
    solution = quantum.mean_state(states, probabilities)
    assert_brackets(solution, sdp.mean_root_fidelity(states, probabilities))
    attained = probabilities @ np.sqrt(bures.fidelity(states, solution.matrix))
    assert attained == pytest.approx(solution.value, abs=1e-8)


@RANKS
@pytest.mark.parametrize(("count", "size"), [(2, 5), (4, 3)])
def test_discrimination(rng, rank, count, size):
    states, priors = state(rng, size, rank, batch=(count,)), rng.dirichlet(np.ones(count))
    solution = quantum.discriminate(states, priors)
    assert_brackets(solution, sdp.success_probability(states, priors))
    measurement = solution.matrix
    assert measurement.sum(axis=0) == pytest.approx(np.eye(size), abs=1e-13)
    assert np.linalg.eigvalsh(measurement).min() > -1e-13
    assert np.einsum("j,jab,jba", priors, states, measurement).real >= solution.lower - 1e-14


@RANKS
def test_helstrom(rng, rank):
    a, b = state(rng, 4, rank, batch=(2,))
    expected = (1 + np.abs(np.linalg.eigvalsh(0.3 * a - 0.7 * b)).sum()) / 2
    assert_brackets(quantum.discriminate([a, b], [3, 7]), expected, slack=1e-13)


@RANKS
@pytest.mark.parametrize("shape", [(3, 3, 3), (2, 4, 2), (4, 2, 5)])
def test_precompensation_for_a_random_channel(rng, rank, shape):
    count, outputs, inputs = shape
    kraus = np.linalg.qr(gaussian(rng, count * outputs, inputs))[0].reshape(shape)
    target, channel = state(rng, outputs, rank), sdp.through(kraus)
    solution = quantum.precompensate(target, kraus)
    assert_brackets(solution, sdp.best_fidelity(target, inputs, channel))
    assert np.trace(solution.matrix) == pytest.approx(1)
    assert bures.fidelity(target, channel(solution.matrix)) == pytest.approx(
        solution.value, abs=1e-8
    )


def test_precompensation_for_an_isometry(rng):
    isometry, target = np.linalg.qr(gaussian(rng, 4, 2))[0], state(rng, 4)
    expected = np.trace(dagger(isometry) @ target @ isometry).real
    assert_brackets(quantum.precompensate(target, isometry), expected, slack=1e-13)


def test_ready_made_channels(rng):
    rho, qubit = state(rng, 3), state(rng, 2)
    mixed = sdp.through(quantum.depolarizing_channel(3, 0.2))(rho)
    assert mixed == pytest.approx(0.8 * rho + 0.2 * np.eye(3) / 3)
    dephased = sdp.through(quantum.dephasing_channel(3, 0.2))(rho)
    assert dephased == pytest.approx(0.8 * rho + 0.2 * rho * np.eye(3))
    damped = sdp.through(quantum.amplitude_damping_channel(0.36))(qubit)
    assert [damped[1, 1], damped[0, 1]] == pytest.approx([0.64 * qubit[1, 1], 0.8 * qubit[0, 1]])
    undone = quantum.precompensate(mixed, quantum.depolarizing_channel(3, 0.2))
    assert undone.matrix == pytest.approx(rho, abs=1e-6)


def test_a_target_out_of_the_channels_reach():
    solution = quantum.precompensate([0, 1], quantum.amplitude_damping_channel(1))
    assert (solution.value, solution.upper, solution.converged) == (0, 0, True)
    assert np.trace(solution.matrix) == pytest.approx(1)

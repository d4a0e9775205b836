"""Gradients in channels, against differences of the library's values."""

import numpy as np
import pytest
from channels import gaussian, matrix_of, random_channel, unitary
from extras import import_extra

import bures
from bures.quantum import Channel

torch, jax = import_extra("torch"), import_extra("jax")
jax.config.update("jax_enable_x64", True)


def slope(library, function, point, direction):
    """Of function(quantum, array), by that library's gradient."""
    if library == "torch":
        tensor = torch.tensor(point, requires_grad=True)
        function(bures.torch.quantum, tensor).backward()
        return np.vdot(tensor.grad.resolve_conj().numpy(), direction).real
    gradient = jax.jit(jax.grad(lambda x: function(bures.jax.quantum, x)))(point)
    return (np.asarray(gradient) * direction).sum().real


def assert_slope(library, function, point, direction, step=1e-5):
    ends = [function(bures.quantum, point + sign * step * direction) for sign in (1, -1)]
    expected = (ends[0] - ends[1]) / (2 * step)
    assert slope(library, function, point, direction) == pytest.approx(expected, rel=1e-4, abs=1e-6)


pytestmark = [
    pytest.mark.parametrize("library", ["torch", "jax"]),
    pytest.mark.filterwarnings("ignore::bures.RepairWarning"),
]


@pytest.mark.parametrize(("into", "out", "rank"), [(2, 2, 4), (3, 2, 2), (9, 9, 3)])
def test_kraus_operators_on_either_side(rng, library, into, out, rank):
    a, b = (random_channel(rng, into, out, rank) for _ in range(2))
    b, direction = 0.7 * a + 0.3 * b, gaussian(rng, *a.shape)
    assert_slope(library, lambda q, x: q.diamond_distance(x, b, tol=1e-12).value, a, direction)
    assert_slope(library, lambda q, x: q.diamond_distance(a, x, tol=1e-12).value, b, direction)


def test_a_unitary_and_a_batch(rng, library):
    noise = np.array([random_channel(rng, 3, 3, 9) for _ in range(2)])
    gate, direction = unitary(rng, 3), gaussian(rng, 3, 3)

    def total(quantum, x):
        return quantum.diamond_distance(noise, x, tol=1e-12).value.sum()

    assert_slope(library, total, gate, direction)


@pytest.mark.parametrize("form", ["choi", "chi", "transfer", "superoperator"])
def test_declared_matrices(rng, library, form):
    matrix = matrix_of(random_channel(rng, 2, 2, 4), form)
    direction = matrix_of(random_channel(rng, 2, 2, 2), form) - matrix

    def distance(quantum, x):
        return quantum.diamond_distance(Channel(x, form), tol=1e-12).value

    def norm(quantum, x):
        return quantum.diamond_norm(Channel(x, form), tol=1e-12).value

    assert_slope(library, distance, matrix, direction)
    assert_slope(library, norm, *gaussian(rng, 2, 4, 4))


def test_words_that_are_made_orthonormal(rng, library):
    decay = bures.quantum.amplitude_damping_channel(0.2)

    def fidelity(quantum, words):
        return quantum.optimal_recovery(words, decay, orthonormalize=True, tol=1e-13).value

    assert_slope(library, fidelity, *gaussian(rng, 2, 4, 2))


def test_noise_that_preserves_the_trace_only_on_the_code(rng, library):
    words = np.eye(9)[:, [0, 1, 3, 4]] @ unitary(rng, 4)[:, :2]
    kraus = bures.quantum.loss_channel(3, 0.2)[:2]
    kraus = np.array([unitary(rng, 3)]) @ kraus

    def fidelity(quantum, x):
        return quantum.optimal_recovery(words, x, tol=1e-13).value

    assert_slope(library, fidelity, kraus, gaussian(rng, *kraus.shape), 1e-6)


def test_a_list_of_channels_on_the_whole_space(rng, library):
    words, other = unitary(rng, 3)[:, :2], random_channel(rng, 3, 3, 4)
    kraus = random_channel(rng, 3, 3, 2)

    def fidelity(quantum, x):
        values = quantum.optimal_recovery(words, [other, x], tol=1e-13).value
        return values[0] + 2 * values[1]

    assert_slope(library, fidelity, kraus, gaussian(rng, *kraus.shape), 1e-6)

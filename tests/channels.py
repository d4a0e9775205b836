"""Channels for the tests, and pairs of them whose diamond distance is known."""

import itertools
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from bures.quantum import Channel, amplitude_damping_channel, depolarizing_channel

PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def gaussian(rng, *shape):
    return rng.standard_normal(shape) + 1j * rng.standard_normal(shape)


def random_channel(rng, into, out, rank):
    return np.linalg.qr(gaussian(rng, rank * out, into))[0].reshape(rank, out, into)


def unitary(rng, size):
    return random_channel(rng, size, size, 1)[0]


def with_phases(rng, phases):
    basis = unitary(rng, len(phases))
    return basis * np.exp(1j * phases) @ basis.conj().T


def on_each(kraus, count):
    return np.array([reduce(np.kron, each) for each in itertools.product(kraus, repeat=count)])


def apply(kraus, operator):
    return (kraus @ operator @ kraus.conj().mT).sum(axis=0)


def choi(kraus):
    units = np.eye(kraus.shape[-1] ** 2).reshape(-1, *[kraus.shape[-1]] * 2)
    return sum(np.kron(unit, apply(kraus, unit)) for unit in units)


def quick_choi(kraus):
    rows = kraus.mT.reshape(len(kraus), -1)
    return rows.T @ rows.conj()


def matrix_of(kraus, form):
    """From the definition of each form."""
    out, into = kraus.shape[-2:]
    if form == "choi":
        return choi(kraus)
    if form == "superoperator":
        return sum(np.kron(k.conj(), k) for k in kraus)
    before, after = (on_each(PAULIS, size.bit_length() - 1) for size in (into, out))
    if form == "transfer":
        rows = [[np.trace(p @ apply(kraus, q)).real for q in before] for p in after]
        return np.array(rows) / np.sqrt(into * out)
    coefficients = np.einsum("pij,kji->kp", before, kraus) / into
    return coefficients.T @ coefficients.conj()


def distance_of_unitaries(phases):
    """From the eigenvalues of U†V: 2 sin(half the shortest arc that has them all), up to 2."""
    turns = np.sort(np.mod(phases - phases[0] + np.pi, 2 * np.pi))
    arc = (
        np.ptp(phases)
        if np.ptp(phases) < 1
        else 2 * np.pi - np.diff([*turns, turns[0] + 2 * np.pi]).max()
    )
    return 2 * np.sin(min(arc, np.pi) / 2)


class Pair(NamedTuple):
    kind: str
    a: Any
    b: Any
    known: float | None = None  # Before the arrays were rounded.
    rounding: float = 0  # By how much that rounding can move the distance.


KINDS = (
    "unitaries", "pauli", "damping", "depolarizing", "positive", "product", "random", "gate",
    "gates", "weak", "mixture", "measured", "general",
)  # fmt: skip


def planted_pair(seed, size=None):
    """On 1 to 3 qubits or a qutrit, and one in two hundred on 4 qubits."""
    rng = np.random.default_rng([2312, seed])
    size = size or int(rng.choice([2, 3, 4, 8, 16], p=[0.3, 0.25, 0.3, 0.145, 0.005]))
    kind, small, qubits = KINDS[seed % len(KINDS)], 10 ** rng.uniform(-9, 0), size.bit_length() - 1
    if size == 3 and kind in ("pauli", "damping"):
        kind = "depolarizing"
    one, known = np.eye(size)[None], None

    def any_channel(out=size):
        rank = rng.choice([1, 2, 3, size, size * out])
        return random_channel(rng, size, out, max(rank, -(-size // out)))

    def gate():
        rotation = with_phases(rng, small**0.5 * rng.uniform(-1, 1, size))
        rates = small**0.5 * 10 ** rng.uniform(-3, -0.5, 2)
        decay = one if size == 3 else on_each(amplitude_damping_channel(rates[0]), qubits)
        mixing = depolarizing_channel(size, rates[1])[1:]
        return np.concatenate([(1 - rates[1]) ** 0.5 * decay @ rotation, mixing])

    match kind:
        case "unitaries":
            phases = (
                3 * small ** rng.integers(2) * rng.uniform(-1, 1, size).round(rng.choice([0, 9]))
            )
            a, b, known = with_phases(rng, phases)[None], one, distance_of_unitaries(phases)
        case "pauli":
            shares = small * rng.dirichlet(np.full(size**2, rng.choice([0.05, 1])), 2)
            shares[:, 0] += 1 - small
            a, b = np.sqrt(shares)[..., None, None] * on_each(PAULIS, qubits)
            known = np.abs(shares[0] - shares[1]).sum()
        case "damping":
            a, b = on_each(amplitude_damping_channel(small), qubits), one
            known = -2 * np.expm1(qubits * np.log1p(-small))
        case "depolarizing":
            a, b, known = depolarizing_channel(size, small), one, 2 * small * (1 - size**-2)
        case "positive":  # A completely positive map has the norm of Σ K†K.
            a = gaussian(rng, rng.integers(1, 5), rng.integers(1, 5), size) * np.geomspace(
                1, small, size
            )
            known = np.linalg.norm(a.reshape(-1, size), 2) ** 2
            return Pair(kind, Channel(a), None, known, 1e-14 * known)
        case "product":  # X ↦ A X B† has the norm ‖A‖ ‖B‖.
            left, right = gaussian(rng, 2, min(size, 8), min(size, 8))
            known = np.linalg.norm(left, 2) * np.linalg.norm(right, 2)
            return Pair(
                kind,
                Channel(np.kron(right.conj(), left), "superoperator"),
                None,
                known,
                1e-14 * known,
            )
        case "random":
            out = rng.choice([size, 2, 3])
            a, b = any_channel(out), any_channel(out)
        case "gate" | "gates":
            a, b = gate(), gate() if kind == "gates" else one
        case "weak":
            a, b = np.concatenate([(1 - small) ** 0.5 * one, small**0.5 * any_channel()]), one
        case "mixture":
            turns = [with_phases(rng, small**0.5 * rng.uniform(-1, 1, size)) for _ in range(2)]
            a, b = np.array(turns) / 2**0.5, one
        case "measured" | "general":
            size = min(size, 4) if kind == "general" else size
            noise = 10 ** rng.uniform(-12, -2) * gaussian(rng, size**2, size**2) / size
            noise = noise + noise.conj().T if kind == "measured" else noise
            turn = with_phases(rng, small**0.5 * rng.uniform(-1, 1, size))
            return Pair(kind, Channel(quick_choi(turn[None]) + noise, "choi"), np.eye(size))
    if rng.random() < 0.5:
        before, after = unitary(rng, size), unitary(rng, a.shape[-2])
        a, b = after @ a @ before, after @ b @ before
    if rng.random() < 0.3:
        a = Channel(quick_choi(a), "choi", (size, a.shape[-2]))
    return Pair(kind, a, b, known, 2e-15 * size**2)

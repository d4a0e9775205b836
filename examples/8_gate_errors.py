"""
A gate's average and worst-case error
=====================================

We simulate the tomography of a noisy X gate, and compare its average error with its worst-case
error. Two kinds of noise with the same average error have very different worst cases.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

import bures
from bures import quantum

PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
IDENTITY, X = PAULIS[:2]
SHOTS = 1_000_000
rng = np.random.default_rng(0)


def over_rotation(p):
    """Coherent noise: the gate always turns a little too far."""
    return np.array([np.sqrt(1 - p) * IDENTITY - 1j * np.sqrt(p) * X]) @ X


def bit_flip(p):
    """Stochastic noise: with the probability p, the gate flips once more."""
    return np.array([np.sqrt(1 - p) * IDENTITY, np.sqrt(p) * X]) @ X


def tomography(kraus):
    """The Pauli transfer matrix, from measuring X, Y and Z on their six eigenstates."""
    means = []
    for sign in 1, -1:
        states = (IDENTITY + sign * PAULIS[1:]) / 2
        exact = np.einsum("pab,kbc,scd,kad->ps", PAULIS[1:], kraus, states, kraus.conj()).real
        means.append(2 * rng.binomial(SHOTS, ((1 + exact) / 2).clip(0, 1)) / SHOTS - 1)
    transfer = np.eye(4)
    transfer[1:, 1:] = (means[0] - means[1]) / 2
    transfer[1:, 0] = (means[0] + means[1]).mean(axis=1) / 2
    return transfer


# %%
# Shot noise leaves a measured channel slightly unphysical. The fidelity and the diamond distance
# take it as it is. ``repair_channel`` gives a valid channel, and says how far that is.

measured = quantum.Channel(tomography(over_rotation(0.001)), "transfer")
print(f"Average error:    {1 - quantum.average_gate_fidelity(measured, X):.5f}")
print(f"Worst-case error: {quantum.diamond_distance(measured, X).value / 2:.5f}")
with warnings.catch_warnings(record=True, action="always", category=bures.RepairWarning) as said:
    valid = quantum.repair_channel(measured)
print(said[0].message)
print(f"Worst-case error after the repair: {quantum.diamond_distance(valid, X).value / 2:.5f}")

# %%
# Under stochastic noise the worst case is 1.5 times the average error. Under coherent noise it is
# about its square root. The dots are measured, and the lines are exact. At the lower left, shot
# noise looks like a coherent error, and lifts the dots off their line.

_, axes = plt.subplots(figsize=(6, 4), layout="constrained")
strengths = np.geomspace(1e-4, 0.1, 13)
for label, noise in {"Coherent": over_rotation, "Stochastic": bit_flip}.items():
    exact = np.array([noise(p) for p in strengths])
    measured = quantum.Channel([tomography(kraus) for kraus in exact], "transfer")
    color = "C3" if noise is over_rotation else "C0"
    for gates, style in (exact, {"label": label}), (measured, {"marker": "o", "linestyle": ""}):
        average = 1 - quantum.average_gate_fidelity(gates, X)
        axes.loglog(average, quantum.diamond_distance(gates, X).value / 2, color=color, **style)
axes.set(
    xlabel="Average error, 1 − average gate fidelity",
    ylabel="Worst-case error, diamond distance / 2",
)
axes.legend()
plt.show()

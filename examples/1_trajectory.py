"""
Entropies along a QuTiP trajectory
==================================

An atom swaps its excitation with a leaky cavity. A negative conditional entropy shows that the two
are entangled. The states go in as QuTiP gives them, with their subsystems and their noise.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import qutip

import bures
from bures import quantum

atom = qutip.tensor(qutip.destroy(2), qutip.qeye(4))
cavity = qutip.tensor(qutip.qeye(2), qutip.destroy(4))
times = np.linspace(0, 8, 120)
start = qutip.tensor(qutip.basis(2, 1), qutip.basis(4, 0))
states = qutip.mesolve(
    atom.dag() * cavity + cavity.dag() * atom, start, times, [0.4 * cavity]
).states

# %%
# The solver's noise is mended with a warning, which we expect here. A list of states is one batch.

warnings.simplefilter("ignore", bures.RepairWarning)
entropies = {
    "max-entropy": quantum.max_conditional_entropy(states),
    "von Neumann": quantum.renyi_conditional_entropy(states, alpha=1),
    "min-entropy": quantum.min_conditional_entropy(states),
}

for name, solution in entropies.items():
    plt.plot(times, solution.value, label=name)
plt.axhline(0, color="grey", linewidth=0.5)
plt.xlabel("Time")
plt.ylabel("Entropy of the atom given the cavity (bits)")
plt.legend()
plt.show()

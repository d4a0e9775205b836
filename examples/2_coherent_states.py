"""
Telling coherent states apart
=============================

Phase-shift keying sends one of a few coherent states. How often must the best possible receiver be
wrong? For two states, Helstrom's formula is a check.
"""

import matplotlib.pyplot as plt
import numpy as np
import qutip

from bures import quantum

photons = np.linspace(0.02, 3, 30)


def least_error(count, mean_photons):
    phases = np.exp(2j * np.pi * np.arange(count) / count)
    states = [qutip.coherent(25, np.sqrt(mean_photons) * phase) for phase in phases]
    return 1 - quantum.discriminate(states).value


# %%
# More phases carry more bits, and need more light.

for count in 2, 4, 8:
    plt.semilogy(photons, [least_error(count, n) for n in photons], label=f"{count} phases")
helstrom = (1 - np.sqrt(1 - np.exp(-4 * photons))) / 2
plt.semilogy(photons, helstrom, "k.", label="Helstrom's formula")
plt.xlabel("Mean number of photons")
plt.ylabel("Least probability of error")
plt.legend()
plt.show()

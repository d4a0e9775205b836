"""
Designing a code by gradient descent
====================================

We look for the best code on four qubits under amplitude damping, from a random start. Each step
finds the best recovery, and the gradient of its infidelity in the code words.
"""

import matplotlib.pyplot as plt
import torch

import bures

gamma = 0.1
noise = bures.quantum.amplitude_damping_channel(gamma)
torch.manual_seed(0)
free = torch.randn(16, 2, dtype=torch.float64, requires_grad=True)
optimiser = torch.optim.LBFGS([free], max_iter=100, line_search_fn="strong_wolfe")
losses = []


def loss():
    optimiser.zero_grad()
    words = torch.linalg.qr(free).Q
    scaled = bures.torch.quantum.optimal_recovery(words, noise).infidelity / gamma**2
    scaled.backward()
    losses.append(scaled.item())
    return scaled


optimiser.step(loss)
print(f"The infidelity is {min(losses):.4f} γ², after {len(losses)} solves.")

# %%
# The four-qubit code of Leung and others has 1.248 γ² here, and the five-qubit code 1.183 γ².

plt.plot(losses, label="The code so far")
plt.axhline(1.248, color="k", linestyle=":", label="The code of Leung and others")
plt.xlabel("Solve")
plt.ylabel("Infidelity / γ²")
plt.legend()
plt.show()

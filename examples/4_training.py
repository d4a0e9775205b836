"""
Training a state by gradient
============================

We learn a state of rank two, starting from the maximally mixed state. All eigenvalues are equal
there, so differentiating through ``eigh`` would give NaN at the first step.
"""

import matplotlib.pyplot as plt
import torch

import bures

torch.manual_seed(0)
target = torch.randn(8, 2, dtype=torch.complex128)
target = bures.Factor(target / target.norm())

factor = torch.eye(8, dtype=torch.complex128, requires_grad=True)
optimiser, losses = torch.optim.SGD([factor], lr=1.0), []
for _ in range(60):
    optimiser.zero_grad()
    loss = 1 - bures.torch.fidelity(bures.Factor(factor / factor.norm()), target)
    loss.backward()
    optimiser.step()
    losses.append(loss.item())

# %%
# The gradient stays right while six of the eight eigenvalues go to zero.

plt.semilogy(losses)
plt.xlabel("Step")
plt.ylabel("1 − fidelity")
plt.show()

"""One face for PyTorch and JAX."""

import numpy as np
import pytest
from extras import import_extra

import bures


class Torch:
    def __init__(self):
        self.torch, self.bures = import_extra("torch"), bures.torch

    def array(self, x, dtype=None):
        return self.torch.tensor(np.array(x), dtype=dtype and getattr(self.torch, dtype))

    def gradients(self, function, *arrays):
        """With d value = Re ⟨gradient, d array⟩."""
        tensors = [self.array(x).requires_grad_() for x in arrays]
        return [g.numpy(force=True) for g in self.torch.autograd.grad(function(*tensors), tensors)]


class Jax:
    def __init__(self):
        self.jax, self.bures = import_extra("jax"), bures.jax
        self.jax.config.update("jax_enable_x64", True)

    def array(self, x, dtype=None):
        return self.jax.numpy.asarray(x, dtype)

    def gradients(self, function, *arrays):
        found = self.jax.grad(function, range(len(arrays)))(*map(self.array, arrays))
        return [np.conj(np.asarray(g)) for g in found]


@pytest.fixture(params=[Torch, Jax])
def backend(request):
    return request.param()

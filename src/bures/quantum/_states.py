"""Reading states and their subsystems."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bures._arrays import Array
from bures._input.checks import as_sizes, require_product
from bures._input.factor import Factor, as_factor, pad
from bures._symmetry.base import Invariant


def as_state(value: Any, name: str) -> Array:
    """A factor (..., d, r) of norm one."""
    return as_factor(value, name, state=True)


def as_states(values: Any, name: str) -> Array:
    """Factors (..., m, d, r). Each `values[i]` is a state, so the rows of a table are kets."""
    if isinstance(values, np.ndarray) and values.ndim >= 2:
        return as_state(values[..., None] if values.ndim == 2 else values, name)
    if isinstance(values, Factor):
        factors = as_state(values, name)
        return factors if factors.ndim > 2 else factors[None]
    if not isinstance(values, list | tuple) or not values:
        raise ValueError(f"{name} must be a non-empty list or array of states")
    each = [as_state(value, f"{name}[{index}]") for index, value in enumerate(values)]
    for index, factor in enumerate(each):
        if factor.shape[:-1] != each[0].shape[:-1]:
            raise ValueError(
                f"{name}[{index}] has size {factor.shape[:-1]}, but {name}[0] has size "
                f"{each[0].shape[:-1]}"
            )
    columns = max(factor.shape[-1] for factor in each)
    return np.stack([pad(factor, columns) for factor in each])


def as_bipartite(value: Any, dims: Any, name: str) -> tuple[Array, tuple[int, int]]:
    factor = as_state(value, name)
    sizes = as_sizes(_carried_dims(value, name) if dims is None else dims, "dims")
    if len(sizes) != 2:
        raise ValueError(f"dims must be the two sizes (d_A, d_B), not {sizes}")
    require_product(sizes, factor.shape[-2], name)
    return factor, (sizes[0], sizes[1])


def _carried_dims(value: Any, name: str) -> Any:
    dims = getattr(value, "dims", None)
    if dims is None:
        raise ValueError(f"dims is needed: {name} does not say how it divides into A and B")
    # Qiskit lists the rightmost Kronecker factor first; QuTiP lists rows, then columns.
    return dims()[::-1] if callable(dims) else dims[0]


@dataclass(frozen=True)
class Marginal:
    """The state σ_B of an optimiser I / d_A ⊗ σ_B."""

    whole: Invariant

    def matrix(self) -> Array:
        copies, size = self.whole.symmetry.blocks[0]
        return self.whole.reduced(copies).reshape(*self.whole.batch, size, size)

    def blocks(self) -> tuple[Array, ...]:
        return (self.matrix(),)

"""Symmetries that are given by generators."""

from __future__ import annotations

import numbers
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array, adjoint
from bures._input.checks import as_size, as_square, require_finite
from bures._symmetry.base import Symmetry
from bures._symmetry.decompose import decompose


class Commutant(Symmetry):
    """The matrices that commute with the generators and with their adjoints.

    Args:
        generators: A matrix (d, d) or several: unitaries of a finite group or of a projective
            representation, Hermitian ones such as a Hamiltonian, or any others.
        tol: The relative error of the generators, if it is more than round-off. Differences below
            it are ignored, and differences above 100 times it count.

    Raises:
        ValueError: If the structure hangs on a difference between those two limits.

    Examples:
        >>> energy = bures.Commutant(np.diag([0, 1, 1]))
        >>> energy.average(np.ones((3, 3))).round(6).tolist()
        [[1.0, 0.0, 0.0], [0.0, 1.0, 1.0], [0.0, 1.0, 1.0]]
    """

    def __init__(
        self, generators: ArrayLike | Sequence[ArrayLike], *, tol: float | None = None
    ) -> None:
        stack, eps = as_square(generators, "generators")
        require_finite(stack, "generators")
        size = stack.shape[-1]
        if tol is not None and not (isinstance(tol, numbers.Real) and 0 < tol < 1e-2):
            raise ValueError(f"tol must be a number between 0 and 0.01, not {tol!r}")
        noise = tol or max(np.finfo(float).eps * (64 + 2 * size), 8 * eps)
        blocks, self._basis = decompose(stack.reshape(-1, size, size), float(noise))
        super().__init__(blocks)

        if self._basis.dtype.kind == "c":
            self._keeps_real = False
            probe = self.average(np.random.default_rng(0).standard_normal((size, size)))
            self._keeps_real = bool(np.abs(probe.imag).max() < 1e3 * noise)

    def _permutation(self) -> None:
        return None

    def _to_blocks(self, rows: Array) -> Array:
        return adjoint(self._basis) @ rows

    def _from_blocks(self, rows: Array) -> Array:
        return self._basis @ rows


class Permutations(Commutant):
    """The matrices on `count` subsystems of dimension `d` that no permutation of them changes.

    Examples:
        >>> bures.Permutations(2, 3).blocks
        (Block(irrep_dimension=1, multiplicity=4), Block(irrep_dimension=2, multiplicity=2))
    """

    def __init__(self, d: int, count: int) -> None:
        d, count = as_size(d, "d"), as_size(count, "count")
        identity = np.eye(d**count)
        indices = np.arange(d**count).reshape([d] * count)
        cycle, swap = np.moveaxis(indices, 0, -1), indices.swapaxes(0, min(1, count - 1))
        super().__init__([identity[cycle.ravel()], identity[swap.ravel()]])


class CollectiveRotations(Commutant):
    """The matrices on `count` subsystems of dimension `d` that commute with every U ⊗ … ⊗ U.

    Examples:
        >>> sorted(block.irrep_dimension for block in bures.CollectiveRotations(2, 2).blocks)
        [1, 3]
    """

    def __init__(self, d: int, count: int) -> None:
        d, count = as_size(d, "d"), as_size(count, "count")
        # A number operator with distinct gaps and a ladder operator generate the Lie algebra.
        singles = np.diag(np.arange(d) ** 2), np.eye(d, k=1)
        generators = [
            sum(
                np.kron(np.kron(np.eye(d**site), single), np.eye(d ** (count - site - 1)))
                for site in range(count)
            )
            for single in singles
        ]
        super().__init__(generators)

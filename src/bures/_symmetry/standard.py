"""Symmetries whose blocks are known in advance."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from bures._arrays import Array
from bures._input.checks import as_size, as_sizes
from bures._symmetry.base import Symmetry
from bures._symmetry.layout import Block


class Dephasing(Symmetry):
    """The diagonal d x d matrices.

    Examples:
        >>> bures.Dephasing(2).average([[1, 2], [2, 5]]).tolist()
        [[1.0, 0.0], [0.0, 5.0]]
    """

    def __init__(self, d: int) -> None:
        super().__init__([Block(1, 1)] * as_size(d, "d"))


class BlockDiagonal(Symmetry):
    """The block-diagonal matrices with blocks of the given sizes.

    Examples:
        >>> bures.BlockDiagonal([1, 2]).average(np.ones((3, 3))).tolist()
        [[1.0, 0.0, 0.0], [0.0, 1.0, 1.0], [0.0, 1.0, 1.0]]
    """

    def __init__(self, sizes: Sequence[int]) -> None:
        super().__init__(Block(1, size) for size in as_sizes(sizes, "sizes"))


class Depolarizing(Symmetry):
    """The matrices that are maximally mixed on the listed subsystems.

    Args:
        dims: The dimensions of all subsystems, in `np.kron` order.
        systems: An index into `dims`, or several, counted from 0.

    Examples:
        >>> bures.Depolarizing((2, 2), 0).average(np.diag([1, 0, 0, 0])).diagonal()
        array([0.5, 0. , 0.5, 0. ])
    """

    def __init__(self, dims: Sequence[int], systems: int | Sequence[int]) -> None:
        self._dims = as_sizes(dims, "dims")
        listed = systems if isinstance(systems, Iterable) else [systems]
        mixed = [as_size(system, "systems", least=0) for system in listed]
        if len(set(mixed)) < len(mixed) or max(mixed, default=0) >= len(self._dims):
            raise ValueError(
                f"systems must be distinct indices from 0 to {len(self._dims) - 1}, not {mixed}"
            )
        kept = [system for system in range(len(self._dims)) if system not in mixed]
        copies = math.prod(self._dims[system] for system in mixed)
        super().__init__([Block(copies, math.prod(self._dims) // copies)])
        self._order = np.arange(self.dimension).reshape(self._dims).transpose(kept + mixed).ravel()

    def __repr__(self) -> str:
        return f"<Depolarizing of dims {self._dims}, which multiply to {self.dimension}>"

    def _permutation(self) -> Sequence[int]:
        return self._order.tolist()

    def _to_blocks(self, rows: Array) -> Array:
        return rows.take(self._order, axis=-2)

    def _from_blocks(self, rows: Array) -> Array:
        return rows.take(np.argsort(self._order), axis=-2)


# Making a symmetry takes longer than a small solve.
@lru_cache(16)
def dephasing(d: int) -> Symmetry:
    return Dephasing(d)


@lru_cache(16)
def depolarizing_first(sizes: tuple[int, int]) -> Symmetry:
    return Depolarizing(sizes, 0)

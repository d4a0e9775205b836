"""Invariant matrices as their blocks, in the basis of their symmetry."""

import itertools

import numpy as np

import bures
from bures_bench._solving.instance import Array
from bures_bench._solving.matrices import adjoint


class Blocks:
    """An invariant matrix is a list with one stack for each run of blocks of equal shape."""

    def __init__(self, symmetry: bures.Symmetry) -> None:
        groups = itertools.groupby(symmetry.blocks)
        self.runs = [(len(list(equal)), copies, size) for (copies, size), equal in groups]
        self.copies = [copies for _, copies, _ in self.runs]
        self.edges = list(itertools.accumulate(n * copies * size for n, copies, size in self.runs))

    def _fold(self, matrix: Array) -> list[Array]:
        spans = zip(self.runs, [0, *self.edges], self.edges, strict=False)
        return [matrix[a:b].reshape(n, size, -1) for (n, _, size), a, b in spans]

    def times(self, stacks: list[Array], matrix: Array) -> Array:
        """An invariant matrix times a dense one."""
        products = [stack @ rows for stack, rows in zip(stacks, self._fold(matrix), strict=True)]
        return np.concatenate([product.reshape(-1, matrix.shape[1]) for product in products])

    def average(self, factor: Array) -> list[Array]:
        """The group average E(factor factor†)."""
        pairs = zip(self._fold(factor), self.copies, strict=True)
        return [rows @ adjoint(rows) / copies for rows, copies in pairs]


def expand(symmetry: bures.Symmetry, stacks: list[Array]) -> Array:
    """The dense matrix, in the original basis."""
    return symmetry.expand([block for stack in stacks for block in stack])

"""Algorithm 1, with each iterate kept as its blocks so that it cannot leave the invariant set."""

import itertools
from collections.abc import Iterator

import numpy as np

import bures
from bures_bench._problems.instance import Array
from bures_bench._problems.matrices import adjoint, compose
from bures_bench._solvers._stopping import Iterate, definite_range, pl_bound


class _Blocks:
    """Blocks of equal shape as stacks, for matrices in the symmetry's basis."""

    def __init__(self, symmetry: bures.Symmetry) -> None:
        self.runs = [
            (len(list(equal)), *block) for block, equal in itertools.groupby(symmetry.blocks)
        ]
        self.edges = list(itertools.accumulate(n * copies * size for n, copies, size in self.runs))

    def _fold(self, matrix: Array) -> list[Array]:
        spans = zip(self.runs, [0, *self.edges], self.edges, strict=False)
        return [matrix[a:b].reshape(n, size, -1) for (n, _, size), a, b in spans]

    def times(self, stacks: list[Array], matrix: Array) -> Array:
        products = [stack @ rows for stack, rows in zip(stacks, self._fold(matrix), strict=True)]
        return np.concatenate([product.reshape(-1, matrix.shape[1]) for product in products])

    def average(self, factor: Array) -> list[Array]:
        """The blocks of E(factor factor†)."""
        pairs = zip(self._fold(factor), self.runs, strict=True)
        return [rows @ adjoint(rows) / copies for rows, (_, copies, _) in pairs]


def iterates(matrix: Array, symmetry: bures.Symmetry) -> Iterator[Iterate]:
    """S_0, S_1, ..., each as a list of stacks of blocks; `flatten` suits `Symmetry.expand`."""
    blocks, basis = _Blocks(symmetry), symmetry.basis
    matrix = adjoint(basis) @ matrix @ basis
    values, vectors = np.linalg.eigh(matrix)
    least, _ = definite_range(values)
    largest = max(np.linalg.eigvalsh(s).max() for s in blocks.average(vectors * np.sqrt(values)))
    current = [root @ root for root in blocks.average(vectors * values**0.25)]
    while True:
        spectra = [np.linalg.eigh(stack) for stack in current]
        roots = [compose(v, np.sqrt(w)) for w, v in spectra]
        values, vectors = np.linalg.eigh(blocks.times(roots, adjoint(blocks.times(roots, matrix))))
        means = blocks.average(vectors * values.clip(0) ** 0.25)
        squared_gradient, following = 0.0, []
        for (w, v), mean, (_, copies, size) in zip(spectra, means, blocks.runs, strict=True):
            inverse_root = compose(v, 1 / np.sqrt(w))
            half = inverse_root @ mean
            gradient = np.eye(size) - half @ inverse_root
            squared_gradient += copies * np.vdot(gradient, gradient).real
            following.append(half @ adjoint(half))
        # The paper checks at each step that S stays above λ_min(R).
        floor = min(least, *(w.min() for w, _ in spectra))
        yield Iterate(current, pl_bound(squared_gradient, floor, largest))
        current = following


def flatten(stacks: list[Array]) -> list[Array]:
    return [block for stack in stacks for block in stack]

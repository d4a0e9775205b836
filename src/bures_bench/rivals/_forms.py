"""Every fidelity problem in one form: max Σ_j ‖L† A_j‖₁ over block-diagonal L of norm one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bures_bench._solving.blocks import Blocks
from bures_bench._solving.instance import Array, Instance, require_one_dense_problem
from bures_bench._solving.matrices import adjoint, thin_factor, trace


class Form(NamedTuple):
    factors: Array  # (terms, d, r), with the rows in the order of the blocks.
    runs: list[tuple[int, int, int]]  # The number of equal blocks, their copies and their size.
    # From the blocks of the best state, a stack for each run, and Σ √F to the problem's optimiser.
    answer: Callable[[list[Array], float], Array]

    def fold(self, matrices: Array) -> list[Array]:
        """For each run, its rows as (terms, blocks, size, copies · r)."""
        edges = np.cumsum([length * copies * size for length, copies, size in self.runs])
        parts = zip(np.split(matrices, edges[:-1], axis=1), self.runs, strict=True)
        return [part.reshape(len(part), length, size, -1) for part, (length, _, size) in parts]

    def align(self, roots: list[Array]) -> tuple[Array, Array, Array]:
        """V, s and A U, where L† A = V s U†."""
        terms, _, rank = self.factors.shape
        pairs = zip(roots, self.fold(self.factors), strict=True)
        parts = [(adjoint(root) @ rows).reshape(terms, -1, rank) for root, rows in pairs]
        left, singular, right = np.linalg.svd(np.concatenate(parts, axis=1), full_matrices=False)
        return left, singular, self.factors @ adjoint(right)

    def contract(self, left: Array, right: Array) -> list[Array]:
        """The blocks of Σ left right†, summed over their copies."""
        pairs = zip(self.fold(left), self.fold(right), strict=True)
        return [(a @ adjoint(b)).sum(axis=0) for a, b in pairs]

    def marginals(self) -> list[Array]:
        return self.contract(self.factors, self.factors)


def stacked_factor(instance: Instance) -> Array:
    """F(A A†, Λ(σ)) = F(Ã Ã†, I ⊗ σ), where Ã stacks the K† A. Its rows are (input, Kraus)."""
    pulled = adjoint(instance.kraus) @ thin_factor(instance.data)
    return pulled.swapaxes(0, 1).reshape(-1, pulled.shape[-1])


def form_of(instance: Instance) -> Form:
    require_one_dense_problem(instance)
    if instance.problem == "barycenter":
        scale = instance.weights @ trace(instance.data)
        factors = thin_factor(instance.data / scale) * instance.weights[:, None, None]
        runs = [(1, 1, instance.data.shape[-1])]
        return Form(factors, runs, lambda blocks, root: scale * root**2 * blocks[0][0])
    if instance.problem == "channel":
        count, _, size = instance.kraus.shape
        return Form(stacked_factor(instance)[None], [(1, count, size)], lambda b, _: b[0][0])

    symmetry = instance.symmetry
    runs = Blocks(symmetry).runs
    copies = np.repeat([c for _, c, _ in runs], [length * c * size for length, c, size in runs])
    factor = adjoint(symmetry.basis) @ thin_factor(instance.data) / np.sqrt(copies)[:, None]

    def answer(stacks: list[Array], root: float) -> Array:
        if instance.problem != "asymmetry":
            return stacks[0][0] if instance.dims else stacks[0].ravel()
        pairs = zip(stacks, runs, strict=True)
        return symmetry.expand([block / run[1] for stack, run in pairs for block in stack])

    return Form(factor[None], runs, answer)

"""H_min(A|B) = −H_max(A|C) on a purification, and the dual solution there is σ_B."""

from dataclasses import dataclass

import numpy as np

from bures._arrays import TINY, Array, adjoint, gram
from bures._geometry.pairing import diagonalise, polar
from bures._input.factor import narrow
from bures._solution import Dense, Solution
from bures._solver.alignment import relative_shift
from bures._solver.driver import Controls
from bures._solver.invariant import maximise_fidelity
from bures._solver.progress import Maximum
from bures._symmetry.standard import depolarizing_first
from bures.quantum._covering import without_common_part


@dataclass
class Cover(Dense):
    """σ_B, with what it takes to find the operator that certifies it."""

    slabs: Array  # A factor (..., d_A, d_B, r).
    point: Array  # (..., 1, r, r)

    def certificate(self) -> Array:
        """A factor of the Y ≥ 0 with Tr_A Y ≤ I that maximises Tr ρ Y."""
        *batch, first, second, rank = self.slabs.shape
        root = polar(_joined(self.slabs @ self.point)).reshape(*batch, second, first, rank)
        return np.moveaxis(root, -2, -3).reshape(*batch, first * second, rank)


def min_entropy(factor: Array, sizes: tuple[int, int], controls: Controls) -> Solution:
    first, second = sizes
    batch = factor.shape[:-2]
    slabs = factor.reshape(*batch, first, second, factor.shape[-1])
    if shifted := without_common_part(slabs[..., None, :, :, :]):
        slabs = shifted.factors[..., 0, :, :, :]
    rank, inner = slabs.shape[-1], shifted.eased(controls) if shifted else controls

    def report(best: Maximum) -> Solution:
        point, witness = best.points.reshape(2, *batch, 1, rank, rank)
        state, trace = _cover(slabs, witness, inner)
        if shifted:
            shifted.restore(best, first, controls)
            state = state * (trace * shifted.scale)[..., None, None] + shifted.common
            trace = trace * shifted.scale + shifted.offset
            state /= trace[..., None, None]
        optimiser = Cover(state, slabs, point)
        return best.solution(lambda f: -np.log2(first * f), optimiser, -np.log2(trace))

    complement = narrow(adjoint(slabs).reshape(*batch, first * rank, second))
    symmetry = depolarizing_first((first, rank))
    return maximise_fidelity(complement, symmetry, inner, report, first_order=True)


def _cover(slabs: Array, witness: Array, controls: Controls) -> tuple[Array, Array]:
    """The state σ that the witness gives, and the least λ with λ I ⊗ σ ≥ ρ."""
    *batch, first, second, rank = slabs.shape
    product = _joined(slabs @ witness)
    vectors, singular, _ = np.linalg.svd(product, full_matrices=second > first * rank)
    # The kernels certify with a shift or with none, so take the better of the two.
    shift = relative_shift(max(controls.tol, 1e-13)) * singular.mean(axis=-1, keepdims=True)
    spectra = np.zeros((2, *batch, second)) + (shift / (100 * second) + TINY)
    spectra[..., : singular.shape[-1]] += [singular, singular + shift]
    roots = np.sqrt(spectra / spectra.sum(axis=-1, keepdims=True))[..., None, :]
    whitened = adjoint(vectors / roots)[..., None, :, :] @ slabs
    whitened = whitened.reshape(2, *batch, first * second, rank)
    both = diagonalise(adjoint(whitened) @ whitened)[0][..., -1]
    better = np.where((both[0] < both[1])[..., None, None], roots[0], roots[1])
    return gram(vectors * better), both.min(axis=0)


def _joined(slabs: Array) -> Array:
    *batch, first, second, rank = slabs.shape
    return np.moveaxis(slabs, -3, -2).reshape(*batch, second, first * rank)

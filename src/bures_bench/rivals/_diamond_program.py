"""Watrous' SDP for the diamond distance (arXiv:0901.4709), in plain matrices."""

import numpy as np
from scipy import sparse

from bures_bench._solving.instance import Instance
from bures_bench.problems.diamond import choi_difference
from bures_bench.rivals._cones import Cone, Program, hermitian_basis, repeating


def _eigen(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    values, vectors = np.linalg.eigh(choi_difference(instance))
    is_kept = np.abs(values) > 1e-10 * np.abs(values).max()
    return values[is_kept], vectors[:, is_kept]


def bases(instance: Instance) -> list[str]:
    """The likelier first. At full rank, the range is only a denser way to write the same SDP."""
    values, vectors = _eigen(instance)
    return ["range", "whole"] if len(values) < len(vectors) else ["whole"]


def diamond_program(instance: Instance, basis: str) -> Program:
    """max ⟨J, W⟩ over 0 ≤ W ≤ ρ ⊗ I, with J of norm one and Tr ρ = d.

    With the basis "range", W and ρ ⊗ I are compressed to the range of J. For a low Kraus rank,
    that is a far smaller program with the same optimum.
    """
    choi, inputs = choi_difference(instance), instance.data.shape[-1]
    is_complex = np.iscomplexobj(choi)
    states = hermitian_basis(inputs, is_complex)
    lift = repeating(np.arange(len(choi)).reshape(inputs, -1), len(choi)) @ states
    if basis == "range":
        values, vectors = _eigen(instance)
        slabs = vectors.reshape(inputs, -1, len(values))
        blocks = np.einsum("aok,bol->klab", slabs.conj(), slabs, optimize=True)
        choi, lift = np.diag(values), sparse.csc_array(blocks.reshape(-1, inputs**2) @ states)

    tests = hermitian_basis(len(choi), is_complex)
    zero = np.zeros(choi.shape, complex if is_complex else float)
    cones = [Cone(zero, sparse.hstack(parts)) for parts in ([0 * lift, tests], [lift, -tests])]
    if basis == "range":  # The compression no longer implies that ρ ≥ 0.
        alone = sparse.hstack([states, sparse.csc_array((inputs**2, tests.shape[1]))])
        cones.append(Cone(np.zeros((inputs, inputs), zero.dtype), alone))
    gain = (tests.conj().T @ choi.ravel()).real / np.linalg.norm(choi)
    trace = (states.T @ np.eye(inputs).ravel()).real / inputs
    return Program(
        np.concatenate([0 * trace, -gain]),
        np.concatenate([trace, 0 * gain]),
        cones,
        is_complex,
        lambda x, duals: (states @ x[: len(trace)]).reshape(inputs, inputs).T,
    )

"""Ensembles that are more than independent states: hard, physical, or with a planted optimum."""

import math
from functools import reduce

import numpy as np

from bures_bench._solving.instance import Array
from bures_bench._solving.matrices import adjoint, compose, gaussian, isometry, positive_power
from bures_bench.problems.ensembles.ensemble import Drawn, Ensemble, Recipe
from bures_bench.problems.ensembles.random_states import draw_factors, draw_states


def _states(factors: Array) -> Array:
    states = factors @ adjoint(factors) / np.linalg.norm(factors, axis=(1, 2), keepdims=True) ** 2
    return (states + adjoint(states)) / 2


def _random(r: Recipe, count: int) -> Array:
    return draw_states("hilbert_schmidt", r.rng, count, r.size)


def _graded(r: Recipe) -> Drawn:
    roots = np.geomspace(1, r.noise, r.size) ** 0.5
    return Drawn(_states(isometry(r.rng, r.number, r.size, r.size) * roots))


def _real_fixed_rank(r: Recipe) -> Drawn:
    return Drawn(_states(r.rng.standard_normal((r.number, r.size, r.rank))))


def _near_twins(r: Recipe) -> Drawn:
    return Drawn((1 - r.noise) * _random(r, 1) + r.noise * _random(r, r.number))


def _nearly_uniform(r: Recipe) -> Drawn:
    return Drawn((1 - r.noise) * np.eye(r.size) / r.size + r.noise * _random(r, r.number))


def _nearly_product(r: Recipe) -> Drawn:
    product = np.kron(np.eye(r.first) / r.first, _states_of_b(r, 1)[:, 0])
    return Drawn((1 - r.noise) * product + r.noise * _random(r, r.number))


def _orthogonal_ranges(r: Recipe) -> Drawn:
    if not (rank := r.size // r.number):
        raise ValueError("orthogonal ranges need a dimension of at least the number of matrices")
    basis = np.linalg.qr(r.rng.standard_normal((r.size, r.number * rank)))[0]
    tilts = r.noise * r.rng.standard_normal((r.number, r.size, rank)) / r.size**0.5
    ranges = np.array(np.split(basis, r.number, axis=1)) + tilts
    return Drawn(_states(ranges @ r.rng.standard_normal((r.number, rank, 2 * rank))))


def _reachable(r: Recipe) -> Drawn:
    kraus = isometry(r.rng, 3 * r.size, r.size).reshape(3, r.size, r.size)
    images = kraus @ draw_factors("hilbert_schmidt", r.rng, 1, r.size)
    return Drawn(_states(np.hstack(list(images))[None]), {"kraus": kraus})


def _under_blocks(r: Recipe, sizes: list[int]) -> Drawn:
    factors = gaussian(r.rng, r.number, r.size, r.rank) * np.geomspace(1, r.noise, r.rank) ** 0.5
    return Drawn(_states(factors), {"block_sizes": [n for n in sizes if n > 0]})


def _three_blocks(r: Recipe) -> Drawn:
    last = round(0.3 * r.size)
    return _under_blocks(r, [r.size - last - 1, 1, last])


def _one_large_block(r: Recipe) -> Drawn:
    return _under_blocks(r, [r.size - 3, min(3, r.size)])


def _nearly_orthogonal(r: Recipe) -> Drawn:
    kets = np.eye(r.size)[np.arange(r.number) % r.size] + r.noise * gaussian(
        r.rng, r.number, r.size
    )
    return Drawn(_states(kets[..., None]))


def _nearly_dephased(r: Recipe) -> Drawn:
    projectors = np.eye(r.size)[:, None] * np.eye(r.size)[..., None]
    kraus = np.concatenate([r.noise**0.5 * np.eye(r.size)[None], (1 - r.noise) ** 0.5 * projectors])
    return Drawn(_random(r, 1), {"kraus": kraus.astype(complex)})


def _gaussian_kernel(r: Recipe) -> Drawn:
    points = r.rng.random((r.number, r.size, 1))
    return Drawn(np.exp(-((points - points.mT) ** 2) / (2 * 0.2**2)) / r.size)


def _planted(r: Recipe) -> Drawn:
    """T S T has the optimum S, for maps T ≥ 0 that average to the identity."""
    root = np.diag(np.geomspace(1, r.noise, r.size) ** 0.5)
    spreads = r.rng.standard_normal((r.number, r.size, min(r.rank, r.size)))
    if r.problem == "coherence":
        spreads /= np.linalg.norm(spreads, axis=-1, keepdims=True)
    else:
        if r.number * r.rank < r.size:
            raise ValueError("a planted barycenter needs matrices x rank of at least the dimension")
        for _ in range(2):  # The second round removes the first's round-off.
            spreads = positive_power((spreads @ spreads.mT).mean(axis=0), -0.5) @ spreads
    moved = spreads @ spreads.mT @ root
    scale = np.linalg.norm(moved) ** 2 / r.number
    distance = np.linalg.norm(moved - root) ** 2 / r.number / scale
    if r.problem == "coherence":
        return Drawn(moved @ moved.mT / scale, None, 1 - distance)
    return Drawn(moved @ moved.mT / scale, {"weights": np.full(r.number, 1 / r.number)}, distance)


def _chains(r: Recipe, axes: list[int]) -> Array:
    """The Hamiltonians of Heisenberg chains, in random fields along those axes."""
    sites = r.size.bit_length() - 1
    paulis = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

    def on(pauli: Array, *chosen: int) -> Array:
        return reduce(np.kron, [pauli if site in chosen else np.eye(2) for site in range(sites)])

    bonds = sum(on(pauli, site, site + 1) for pauli in paulis for site in range(sites - 1))
    singles = np.array([on(pauli, site) for pauli in paulis[axes] for site in range(sites)])
    fields = r.rng.uniform(-0.5, 0.5, (r.number, len(singles)))
    return bonds + np.tensordot(fields, singles, 1)


def _thermal(hamiltonians: Array) -> Array:
    """At the inverse temperature 1."""
    energies, vectors = np.linalg.eigh(hamiltonians)
    return _states(compose(vectors, np.exp((energies[:, :1] - energies) / 2)))


def _thermal_chain(r: Recipe) -> Drawn:
    return Drawn(_thermal(_chains(r, [0, 1, 2])))


def _conserving_chain(r: Recipe) -> Drawn:
    """With fields along z it conserves S_z. The round-off between the sectors is taken out."""
    ups = np.bitwise_count(np.arange(r.size))
    return Drawn(_thermal(_chains(r, [2]).real) * (ups[:, None] == ups))


def _states_of_b(r: Recipe, count: int) -> Array:
    states = draw_states("hilbert_schmidt", r.rng, r.number * count, r.size // r.first)
    return states.reshape(r.number, count, *states.shape[1:])


def _with_register(r: Recipe, states: Array, chances: Array) -> Drawn:
    joint = np.einsum("na,ab,naij->naibj", chances, np.eye(r.first), states)
    return Drawn(joint.reshape(r.number, r.size, r.size))


def _classical_quantum(r: Recipe) -> Drawn:
    states = _states_of_b(r, r.first)
    return _with_register(r, states, r.rng.dirichlet(np.full(r.first, 5), r.number))


def _leaky_key(r: Recipe) -> Drawn:
    states = (1 - r.noise) * _states_of_b(r, 1) + r.noise * _states_of_b(r, r.first)
    return _with_register(r, states, np.full((r.number, r.first), 1 / r.first))


def _copies(r: Recipe) -> Drawn:
    """Copies of a random state of two qubits, with the first qubit of each in the first half."""
    count, left = divmod(r.size.bit_length() - 1, 2)
    if left or r.first**2 != r.size:
        raise ValueError("copies of two qubits need two sides of the same size")
    pair = draw_factors("hilbert_schmidt", r.rng, 1, 4).reshape(2, 2, 4)
    return Drawn(_states(reduce(np.kron, [pair] * count).reshape(1, r.size, r.size)))


def _noisy_ghz(r: Recipe) -> Drawn:
    ghz = np.zeros((r.size, r.size))
    ghz[:: r.size - 1, :: r.size - 1] = 0.5
    return Drawn((1 - r.noise) * ghz + r.noise * _random(r, r.number))


def _coherent_states(r: Recipe) -> Drawn:
    """Amplitudes on a circle, with a little jitter, cut off at `size` photons."""
    circle = np.exp(2j * np.pi * np.arange(r.number) / r.number)
    amplitudes = r.rng.uniform(0.5, 1.5) * circle + 0.05 * gaussian(r.rng, r.number)
    photons = np.arange(r.size)
    weights = np.exp([-math.lgamma(n + 1) / 2 for n in photons])
    return Drawn(_states((amplitudes[:, None] ** photons * weights)[..., None]))


_ENTROPIES = ("entropy", "min_entropy", "renyi", "smooth_entropy", "smooth_min_entropy")
FAMILIES = {
    "graded": Ensemble(_graded, ("noise",)),
    "real_fixed_rank": Ensemble(_real_fixed_rank, ("rank",)),
    "near_twins": Ensemble(_near_twins, ("noise",)),
    "nearly_uniform": Ensemble(_nearly_uniform, ("noise",)),
    "nearly_product": Ensemble(_nearly_product, ("noise",), _ENTROPIES),
    "orthogonal_ranges": Ensemble(_orthogonal_ranges, ("noise",), ("barycenter",)),
    "reachable": Ensemble(_reachable, (), ("channel",)),
    "three_blocks": Ensemble(_three_blocks, ("noise", "rank"), ("asymmetry",)),
    "one_large_block": Ensemble(_one_large_block, ("noise", "rank"), ("asymmetry",)),
    "nearly_orthogonal": Ensemble(_nearly_orthogonal, ("noise",)),
    "nearly_dephased": Ensemble(_nearly_dephased, ("noise",), ("channel",)),
    "gaussian_kernel": Ensemble(_gaussian_kernel),
    "planted": Ensemble(_planted, ("noise", "rank"), ("coherence", "barycenter")),
    "thermal_chain": Ensemble(_thermal_chain, qubits=True),
    "conserving_chain": Ensemble(_conserving_chain, qubits=True),
    "classical_quantum": Ensemble(_classical_quantum, (), _ENTROPIES),
    "leaky_key": Ensemble(_leaky_key, ("noise",), _ENTROPIES),
    "copies": Ensemble(_copies, (), _ENTROPIES, qubits=True),
    "noisy_ghz": Ensemble(_noisy_ghz, ("noise",), qubits=True),
    "coherent_states": Ensemble(_coherent_states),
}

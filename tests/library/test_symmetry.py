import itertools

import numpy as np
import pytest
from groups import GROUPS, X, Z, qubit_permutation, shift
from samples import dagger, gaussian, state, unitary
from scipy.linalg import block_diag, expm

import bures


def rotated(rng, generators):
    u = unitary(rng, len(generators[0]))
    return u @ np.array(generators) @ dagger(u)


@pytest.mark.parametrize("name", GROUPS)
def test_blocks_and_average_in_a_rotated_basis(rng, name):
    generators, blocks = rotated(rng, GROUPS[name][0]), GROUPS[name][1]
    symmetry = bures.Commutant(generators)
    assert sorted(symmetry.blocks) == blocks
    size = symmetry.dimension
    matrix, other = gaussian(rng, 2, size, size)
    average = symmetry.average(matrix)
    assert generators @ average == pytest.approx(average @ generators, abs=1e-11)
    assert np.vdot(symmetry.average(other), matrix - average) == pytest.approx(0, abs=1e-11)
    parts = zip(symmetry.reduce(matrix), symmetry.blocks, strict=True)
    shown = block_diag(*(np.kron(s, np.eye(block.irrep_dimension)) for s, block in parts))
    assert symmetry.basis @ shown @ dagger(symmetry.basis) == pytest.approx(average, abs=1e-12)
    assert np.array_equal(bures.Commutant(generators).basis, symmetry.basis)


def test_permutations_average_over_the_whole_group(rng):
    matrix = gaussian(rng, 16, 16)
    group = np.array([qubit_permutation(order) for order in itertools.permutations(range(4))])
    expected = (group @ matrix @ group.mT).mean(axis=0)
    assert bures.Permutations(2, 4).average(matrix) == pytest.approx(expected, abs=1e-12)


def test_eight_qubits_follow_schur_weyl_duality(rng):
    blocks = [(1, 9), (7, 7), (14, 1), (20, 5), (28, 3)]
    symmetry = bures.Permutations(2, 8)
    assert sorted(symmetry.blocks) == blocks
    assert sorted(b[::-1] for b in bures.CollectiveRotations(2, 8).blocks) == blocks
    rho = state(rng, 256)
    solution = bures.project(rho, symmetry)
    cycle = qubit_permutation([*range(1, 8), 0])
    assert cycle @ solution.matrix @ cycle.T == pytest.approx(solution.matrix, abs=1e-13)
    assert bures.distance(rho, solution.matrix) ** 2 == pytest.approx(solution.value, abs=1e-9)


def test_collective_rotations_of_qutrits(rng):
    u, average = unitary(rng, 3), bures.CollectiveRotations(3, 2).average(state(rng, 9))
    assert np.kron(u, u) @ average == pytest.approx(average @ np.kron(u, u), abs=1e-13)
    assert sorted(bures.CollectiveRotations(3, 2).blocks) == [(3, 1), (6, 1)]


@pytest.mark.parametrize("gap", [1e-5, 1e-8, 1e-10])
def test_nearly_degenerate_levels_stay_distinct(rng, gap):
    hamiltonian = np.diag([0, 1, 1 + gap, 2, 2])
    for generator in hamiltonian, expm(1j * hamiltonian), 1e-30 * hamiltonian:
        blocks = bures.Commutant(rotated(rng, [generator])).blocks
        assert sorted(blocks) == [(1, 1), (1, 1), (1, 1), (1, 2)]
    assert bures.Commutant(rotated(rng, [Z, Z + gap * X])).blocks == ((2, 1),)


@pytest.mark.parametrize("gap", [1e-5, 1e-7, 1e-9])
def test_nearly_equivalent_representations_stay_distinct(rng, gap):
    generators = rotated(rng, [block_diag(X, X), block_diag(Z, (1 + gap) * Z)])
    assert bures.Commutant(generators).blocks == ((2, 1), (2, 1))


def test_an_ambiguous_structure_is_refused_until_tol_settles_it(rng):
    generators = rotated(rng, [np.diag([0, 1, 1 + 2e-13, 2])])
    with pytest.raises(ValueError, match="ambiguous at working precision"):
        bures.Commutant(generators)
    assert sorted(bures.Commutant(generators, tol=1e-10).blocks) == [(1, 1), (1, 1), (1, 2)]


def test_real_input_gives_a_real_result_where_one_exists(rng):
    rho = state(rng, 5, real=True)
    solution = bures.project(rho, bures.Commutant(shift(5)))
    assert solution.matrix.dtype == float
    assert bures.distance(rho, solution.matrix) ** 2 == pytest.approx(solution.value, abs=1e-9)
    twisted = bures.project(rho, bures.Commutant(rotated(rng, [shift(5)])))
    assert bures.distance(rho, twisted.matrix) ** 2 == pytest.approx(twisted.value, abs=1e-9)


def test_standard_averages(rng):
    matrix = gaussian(rng, 2, 6, 6)
    mask = block_diag(np.ones((2, 2)), 1, np.ones((3, 3)))
    assert bures.BlockDiagonal([2, 1, 3]).average(matrix) == pytest.approx(matrix * mask)
    assert bures.Dephasing(6).average(matrix) == pytest.approx(matrix * np.eye(6))
    assert bures.Commutant(np.zeros((6, 6))).average(matrix) == pytest.approx(matrix)
    a, b = state(rng, 2), state(rng, 3)
    average = bures.Depolarizing((2, 3), 0).average(np.kron(a, b))
    assert average == pytest.approx(np.kron(np.eye(2) / 2, b))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bures.Dephasing(0), "d must be at least 1"),
        (lambda: bures.Dephasing(2.5), "d must be an integer"),
        (lambda: bures.Depolarizing((2, 3), 2), "from 0 to 1"),
        (lambda: bures.Depolarizing((2, 3), (0, 0)), "distinct"),
        (lambda: bures.BlockDiagonal([]), "sizes is empty"),
        (lambda: bures.Commutant([]), "generators is empty"),
        (lambda: bures.Commutant([[1, np.nan], [0, 1]]), "not finite"),
        (lambda: bures.Dephasing(2).expand([np.eye(2)]), r"sizes \[1, 1\]"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(ValueError, match=message):
        make()

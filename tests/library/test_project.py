import pickle
import tracemalloc

import cvxpy as cp
import numpy as np
import pytest
import sdp
from samples import assert_brackets, dagger, gaussian, power, state

import bures

pytestmark = pytest.mark.usefixtures("every_kernel")


@pytest.mark.parametrize("rank", [1, 2, 6])
@pytest.mark.parametrize(
    ("symmetry", "size", "embed"),
    [
        (bures.Dephasing(6), 6, lambda s: cp.multiply(np.eye(6), s)),
        (bures.Depolarizing((2, 3), 0), 3, lambda s: cp.kron(np.eye(2) / 2, s)),
        (bures.Depolarizing((2, 3), [1]), 2, lambda s: cp.kron(s, np.eye(3) / 3)),
    ],
)
def test_matches_an_sdp(rng, rank, symmetry, size, embed):
    matrix = 3 * state(rng, 6, rank)
    solution = bures.project(matrix, symmetry)
    assert_brackets(solution, 3 - sdp.best_fidelity(matrix, size, embed))
    assert symmetry.average(solution.matrix) == pytest.approx(solution.matrix, abs=1e-14)
    assert bures.distance(matrix, solution.matrix) ** 2 == pytest.approx(solution.value, abs=3e-9)


@pytest.mark.parametrize("size", [2, 6])
def test_the_matrix_is_the_papers_fixed_point(rng, size):
    rho, symmetry = state(rng, size * size), bures.Depolarizing((size, size), 0)
    expected = np.eye(size * size)
    for _ in range(100):
        root, inverse = power(expected, 0.5), power(expected, -0.5)
        half = inverse @ symmetry.average(power(root @ rho @ root, 0.5))
        expected = symmetry.average(half @ dagger(half))
    error = np.linalg.norm(bures.project(rho, symmetry).matrix - expected)
    assert error < 1e-7 * np.linalg.norm(expected)


def test_subsystems_are_in_kron_order(rng):
    a, b, c = state(rng, 2), state(rng, 3), state(rng, 4)
    solution = bures.project(np.kron(np.kron(a, b), c), bures.Depolarizing((2, 3, 4), (2, 0)))
    best = bures.fidelity(np.kron(a, c), np.eye(8) / 8)
    expected = best * np.kron(np.kron(np.eye(2) / 2, b), np.eye(4) / 4)
    assert solution.matrix == pytest.approx(expected, abs=1e-9)


def test_rank_one_gives_the_average_of_the_top_projector(rng):
    pure, symmetry = state(rng, 6, 1), bures.Depolarizing((2, 3), 0)
    values, vectors = np.linalg.eigh(symmetry.average(pure))
    solution = bures.project(pure, symmetry)
    expected = values[-1] * symmetry.average(np.outer(vectors[:, -1], vectors[:, -1].conj()))
    assert solution.matrix == pytest.approx(expected, abs=1e-12)
    assert solution.iterations == 1


def test_an_invariant_matrix_stays():
    for matrix in np.diag([3, 0, 1]), np.zeros((3, 3)), np.array([[2]]):
        solution = bures.project(matrix, bures.Dephasing(len(matrix)))
        assert solution.matrix == pytest.approx(matrix, abs=1e-13)
        assert solution.matrix.dtype == float
        assert solution.lower == 0
        assert solution.value < 1e-12


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_scale(rng, scale):
    rho, symmetry = state(rng, 5, 3), bures.Dephasing(5)
    scaled = bures.project(scale * rho, symmetry)
    assert scaled.value / scale == pytest.approx(bures.project(rho, symmetry).value, abs=1e-12)


def test_a_batch_of_mixed_ranks(rng):
    stack = np.array([state(rng, 6, rank) for rank in (1, 2, 3, 6, 6)] + [np.zeros((6, 6))])
    symmetry = bures.BlockDiagonal([1, 2, 2, 1])
    together = bures.project(stack.reshape(3, 2, 6, 6), symmetry)
    for index, matrix in zip(np.ndindex(3, 2), stack, strict=True):
        alone = bures.project(matrix, symmetry)
        assert together.value[index] == pytest.approx(alone.value, abs=1e-9)
        assert together.matrix[index] == pytest.approx(alone.matrix, abs=1e-6)
    assert symmetry.expand(together.blocks) == pytest.approx(together.matrix)


@pytest.mark.parametrize("rank", [3, 12])
@pytest.mark.parametrize("steps", [1, 2, 3, 4])
def test_running_out_of_steps_warns_and_the_bounds_hold(rng, rank, steps):
    rho, symmetry = state(rng, 12, rank), bures.Depolarizing((3, 4), 0)
    optimum = bures.project(rho, symmetry, tol=1e-13).value
    with pytest.warns(bures.ConvergenceWarning, match=f"in {steps} steps") as caught:
        early = bures.project(rho, symmetry, max_iter=steps)
    assert caught[0].filename == __file__
    assert (early.converged, early.iterations) == (False, steps)
    assert early.lower <= optimum <= early.value <= early.upper
    assert bures.distance(rho, early.matrix) ** 2 <= early.upper + 1e-14


def test_the_callback_sees_every_step_and_changes_nothing(rng):
    rho, symmetry, seen = state(rng, 12, 4), bures.Dephasing(12), []
    solution = bures.project(rho, symmetry, callback=seen.append)
    assert [step.iterations for step in seen] == list(range(1, solution.iterations + 1))
    assert np.diff([step.value for step in seen]).max() < 1e-10
    assert all(step.lower <= solution.upper and solution.lower <= step.upper for step in seen)
    assert solution.value == pytest.approx(bures.project(rho, symmetry).value, abs=1e-12)


def test_acceleration_on_singular_input(rng):
    # The plain iteration takes about a thousand steps on these.
    steps = [bures.project(state(rng, 36, 18), bures.Dephasing(36)).iterations for _ in range(5)]
    assert np.median(steps) < 120


def test_nearly_pure_states_do_not_end_at_a_saddle(rng):
    """Unguarded mixing converges to a wrong fixed point on about one in a hundred of these."""
    factors = rng.standard_normal((2000, 6, 5)) * 10 ** -rng.uniform(0, 7, (2000, 1, 5))
    assert bures.project(bures.Factor(factors), bures.Dephasing(6)).converged.all()


def test_a_factor_never_becomes_a_square_array(rng):
    size = 4096
    factor, symmetry = bures.Factor(gaussian(rng, size, 2)), bures.Depolarizing((512, 8), 0)
    bures.project(factor, symmetry)
    tracemalloc.start()
    solution = bures.project(factor, symmetry)
    assert solution.blocks[0].shape == (8, 8)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size**2


def test_a_solution_can_be_pickled(rng):
    solution = bures.project(state(rng, 4), bures.Dephasing(4))
    assert np.array_equal(pickle.loads(pickle.dumps(solution)).matrix, solution.matrix)

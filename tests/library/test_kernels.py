import numpy as np
import pytest
from samples import conditioned, dagger, gaussian, wishart

import bures

pytestmark = pytest.mark.usefixtures("every_instruction_set")

UNITS = np.geomspace(1e-6, 1e3, 6)
STACKS = {
    "plain": lambda rng: wishart(rng, 37, 6),
    "complex": lambda rng: wishart(rng, 37, 6, real=False),
    "singular": lambda rng: wishart(rng, 37, 6, samples=2, real=False),
    "mixed ranks": lambda rng: np.concatenate([wishart(rng, 7, 6, n) for n in (1, 3, 9)]),
    "zero rows": lambda rng: wishart(rng, 20, 6) * np.outer(*[[1, 0, 1, 1, 0, 1]] * 2),
    "ill-conditioned": lambda rng: np.array([conditioned(rng, 6, 1e11) for _ in range(20)]),
    "graded": lambda rng: wishart(rng, 20, 6) * np.outer(UNITS, UNITS),
    "badly scaled": lambda rng: wishart(rng, 20, 6) * np.geomspace(1e-90, 1e90, 20)[:, None, None],
}
CALLS = {
    "barycenter": bures.barycenter,
    "barycenters": lambda x, **o: bures.barycenter(x[:18].reshape(6, 3, 6, 6), **o),
    "dephasing": lambda x, **o: bures.project(x, bures.Dephasing(6), **o),
    "blocks": lambda x, **o: bures.project(x, bures.BlockDiagonal([1, 3, 2]), **o),
    "subsystem": lambda x, **o: bures.project(x, bures.Depolarizing((2, 3), 0), **o),
}


@pytest.mark.parametrize("kernel", ["lanes", "single"])
@pytest.mark.parametrize("sharded", [False, True])
@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("kind", STACKS)
def test_every_step_of_every_kernel_brackets_the_optimum(
    rng, use_kernel, kind, call, sharded, kernel
):
    stack, steps = STACKS[kind](rng), []
    use_kernel("single")
    reference = CALLS[call](stack, tol=1e-12)
    use_kernel(kernel, sharded=sharded)
    solution = CALLS[call](stack, callback=steps.append)
    scale = np.trace(reference.matrix, axis1=-2, axis2=-1).real
    assert np.all(solution.converged)
    assert np.all(solution.upper - solution.lower <= 1e-9 * scale)
    for step in steps:
        assert np.all(step.lower <= reference.upper + 1e-13 * scale)
        assert np.all(step.upper >= reference.lower - 1e-13 * scale)
    if kind in ("plain", "complex"):
        assert solution.matrix == pytest.approx(reference.matrix, abs=1e-7)


@pytest.mark.parametrize("call", ["barycenter", "barycenters"])
@pytest.mark.parametrize("kind", STACKS)
def test_a_stack_rotated_in_place_gives_the_same_answer(rng, monkeypatch, use_kernel, kind, call):
    stack, steps = STACKS[kind](rng), []
    kept, factor = stack.copy(), gaussian(rng, 20, 6, 3)
    use_kernel("lanes", sharded=True)
    reference = CALLS[call](stack, tol=1e-12)
    monkeypatch.setattr(bures._solver.nearest, "LEAST_OVERWRITTEN_BYTES", 0)
    solution = CALLS[call](stack, callback=steps.append)
    scale = np.trace(reference.matrix, axis1=-2, axis2=-1).real
    assert np.all(solution.converged)
    for step in steps:
        assert np.all(step.lower <= reference.upper + 1e-13 * scale)
        assert np.all(step.upper >= reference.lower - 1e-13 * scale)

    given = factor.copy()
    CALLS["barycenter"](bures.Factor(given))
    assert np.array_equal(stack, kept) and np.array_equal(given, factor)


def planted(rng, size, real):
    """X = T S T for maps T with mean I has the barycenter S."""
    root = np.linalg.cholesky(wishart(rng, 1, size, real=real)[0])
    change = gaussian(rng, size, size, real=real)
    change = (change + dagger(change)) / (8 * np.sqrt(size))
    maps = np.eye(size) + np.array([change, -change / 2, -change / 2])
    value = np.mean(np.linalg.norm(maps @ root - root, axis=(1, 2)) ** 2)
    return maps @ root @ dagger(maps @ root), root @ dagger(root), value


# Every remainder of the vector widths, and both sides of each change of method.
SIZES = [*range(1, 19), 23, 33, 49, 97, 150, 260]


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("size", SIZES)
def test_planted_barycenters_of_every_size(rng, size, real):
    stack, matrix, value = planted(rng, size, real)
    solution = bures.barycenter(stack)
    assert solution.lower <= value <= solution.upper
    assert np.linalg.norm(solution.matrix - matrix) <= 1e-7 * np.linalg.norm(matrix)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("decades", [0, 5])
def test_fidelity_and_distance_match_lapack_at_every_size(rng, size, real, decades):
    count = 11 if size < 20 else 1
    for ranks in (size, size), (size, 1 + size // 2), (1 + size // 3, size):
        a, b = (
            gaussian(rng, count, size, rank, real=real) * np.geomspace(1, 10.0**-decades, rank)
            for rank in ranks
        )
        nuclear = np.linalg.svd(dagger(a) @ b, compute_uv=False).sum(axis=-1)
        traces = sum(np.linalg.norm(x, axis=(1, 2)) ** 2 for x in (a, b))
        a, b = (bures.Factor(x) if decades else x @ dagger(x) for x in (a, b))
        assert bures.fidelity(a, b) == pytest.approx(nuclear**2, rel=1e-12)
        assert bures.distance(a, b) ** 2 == pytest.approx(traces - 2 * nuclear, rel=1e-11)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("size", [25, 49, 150, 260])
@pytest.mark.parametrize("tol", [1e-3, 1e-9, 0])
def test_single_precision_never_shows_in_a_bound(rng, size, real, tol):
    (stack, matrix, value), steps = planted(rng, size, real), []
    solution = bures.barycenter(stack, tol=tol, callback=steps.append)
    assert all(step.lower <= value <= step.upper for step in steps)
    error = np.linalg.norm(solution.matrix - matrix) / np.linalg.norm(matrix)
    assert error <= max(100 * tol, 1e-10)


def test_refinement_replaces_most_decompositions(rng, monkeypatch):
    """At this size NumPy decomposes, so its calls can be counted."""
    calls, eigh = [], np.linalg.eigh
    rho = wishart(rng, 1, 289, 289)[0]
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: calls.append(1) or eigh(matrix))
    solution = bures.project(rho, bures.Depolarizing((17, 17), 0))
    assert 1 <= len(calls) <= 3 < solution.iterations


def test_the_processors_instruction_sets_are_those_that_numpy_finds():
    found = np._core._multiarray_umath.__cpu_features__
    needs = {
        "avx512": ["AVX512F", "AVX512DQ", "AVX512VL"],
        "avx2": ["AVX2", "FMA3"],
        "baseline": [],
    }
    wanted = [name for name, features in needs.items() if all(map(found.get, features))]
    assert wanted == bures._core.BUILDS

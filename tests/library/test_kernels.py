import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from samples import conditioned, state, wishart
from threadpoolctl import threadpool_info, threadpool_limits

import bures
from bures._kernels import refinement, threads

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


@pytest.mark.parametrize("kernel", ["lapack", "jacobi", "refinement"])
@pytest.mark.parametrize("sharded", [False, True])
@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("kind", STACKS)
def test_every_step_of_every_kernel_brackets_the_optimum(
    rng, use_kernel, kind, call, sharded, kernel
):
    stack, steps = STACKS[kind](rng), []
    use_kernel("lapack")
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


def test_refinement_replaces_most_decompositions(rng, monkeypatch):
    calls, exact = [], refinement.LapackKernel.__call__
    monkeypatch.setattr(
        refinement.LapackKernel, "__call__", lambda *args: calls.append(1) or exact(*args)
    )
    solution = bures.project(state(rng, 100), bures.Depolarizing((10, 10), 0))
    assert len(calls) <= 3 < solution.iterations


def run_python(code, **environment):
    result = subprocess.run(
        [sys.executable, "-W", "error", "-c", f"import sys, numpy as np, bures\n{code}"],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


MANY = """
stack = np.eye(3) * np.tile([1, 9], 20000)[:, None, None]
print(bures.barycenter(stack).matrix[0, 0].round(9))
"""


def test_small_work_imports_nothing_heavy():
    code = """
bures.barycenter([np.eye(4), 2 * np.eye(4)])
bures.quantum.max_conditional_entropy(np.eye(4) / 4, (2, 2))
print({"numba", "scipy", "cvxpy", "pandas", "h5py", "qutip", "qiskit"} & set(sys.modules))
"""
    assert run_python(code) == "set()"


def test_large_work_compiles_even_with_nowhere_to_cache(tmp_path):
    (tmp_path / "file").touch()
    output = run_python(
        f"{MANY}\nprint('numba' in sys.modules)",
        NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator",
        NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache"),
    )
    assert output.split() == ["4.0", "True"]


def test_numba_can_be_switched_off():
    assert run_python(MANY, NUMBA_DISABLE_JIT="1") == "4.0"


@pytest.mark.parametrize("variable", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"])
def test_thread_variables_are_respected(monkeypatch, variable):
    monkeypatch.setenv(variable, "1")
    with threads.team(8) as count:
        assert count == 1


def test_blas_limits_are_respected_and_restored(rng):
    with threadpool_limits(1), threads.team(8) as count:
        assert count == 1
    before, stack = threadpool_info(), wishart(rng, 30, 32)
    with ThreadPoolExecutor(4) as pool:
        values = [solution.value for solution in pool.map(bures.barycenter, [stack] * 8)]
    assert threadpool_info() == before
    assert values == pytest.approx([values[0]] * 8, rel=1e-9)

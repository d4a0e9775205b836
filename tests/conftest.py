import numpy as np
import pytest

from bures import _kernels


@pytest.fixture
def rng():
    return np.random.default_rng(2312)


@pytest.fixture
def use_kernel(monkeypatch):
    """Forces a kernel wherever it can run at all, and optionally a split into shards."""

    def use(name, *, sharded=False):
        monkeypatch.setattr(_kernels, "_use_numba", lambda stack: name == "jacobi")
        monkeypatch.setattr(
            _kernels, "REFINEMENT_MIN_ENTRIES", 1 if name == "refinement" else np.inf
        )
        monkeypatch.setattr(_kernels, "THREADS_AFTER_SECONDS", 1e-9 if sharded else np.inf)
        monkeypatch.setattr(_kernels, "_shards", lambda stack, count: 3 if sharded else 1)

    return use


@pytest.fixture(params=["lapack", "jacobi", "refinement"])
def every_kernel(request, use_kernel):
    use_kernel(request.param)

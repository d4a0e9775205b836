import importlib

import numpy as np
import pytest

from bures import _core
from bures._core import threads
from bures._solver import alignment

KERNELS = {"automatic": 0, "lanes": 1, "single": 2}


@pytest.fixture
def rng():
    return np.random.default_rng(2312)


@pytest.fixture
def use_kernel(monkeypatch):
    """Forces a kernel, and optionally a split into shards for several threads."""

    def use(name, *, sharded=False, matrix_free=False):
        monkeypatch.setattr(alignment, "FORCED", (KERNELS[name], 3 if sharded else 1, matrix_free))
        monkeypatch.setattr(threads, "WORK_PER_THREAD", 1 if sharded else 2**62)

    return use


@pytest.fixture(params=["lanes", "single"])
def every_kernel(request, use_kernel):
    use_kernel(request.param)


@pytest.fixture(params=["baseline", "avx2", "avx512"])
def every_instruction_set(request, monkeypatch):
    if request.param not in _core.native.instruction_sets():
        pytest.skip(f"this processor has no {request.param}")
    monkeypatch.setattr(_core, "native", importlib.import_module(f"bures._core._{request.param}"))

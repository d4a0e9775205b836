import importlib
from contextlib import ExitStack

import numpy as np
import pytest
from kernels import asking_for

from bures import _core
from bures._core import threads


@pytest.fixture
def rng():
    return np.random.default_rng(2312)


@pytest.fixture
def use_kernel(monkeypatch):
    """Asks for a kernel, and optionally a split into shards for several threads."""

    def use(name, *, sharded=False, matrix_free=False):
        stack.enter_context(asking_for(name, 3 if sharded else 1, matrix_free))
        monkeypatch.setattr(threads, "WORK_PER_THREAD", 1 if sharded else 2**62)

    with ExitStack() as stack:
        yield use
        monkeypatch.undo()  # Its patches may lie on top of ours.


@pytest.fixture(params=["lanes", "single"])
def every_kernel(request, use_kernel):
    use_kernel(request.param)


@pytest.fixture(params=["baseline", "avx2", "avx512"])
def every_instruction_set(request, monkeypatch):
    if request.param not in _core.BUILDS:
        pytest.skip(f"this processor has no {request.param}")
    monkeypatch.setattr(_core, "native", importlib.import_module(f"bures._core._{request.param}"))

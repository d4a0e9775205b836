"""Passing a choice of kernel to the core, which the public functions leave to the shape."""

import importlib
from contextlib import ExitStack, contextmanager
from functools import partial
from types import SimpleNamespace
from unittest.mock import patch

from bures import _core

KERNELS = {"automatic": 0, "lanes": 1, "single": 2}
BUILDS = [importlib.import_module(f"bures._core._{n}") for n in _core.BUILDS]


@contextmanager
def asking_for(kernel, shards=0, matrix_free=False):
    choice = SimpleNamespace(kind=KERNELS[kernel], shards=shards, matrix_free=matrix_free)
    with ExitStack() as stack:
        for build in BUILDS:
            for name in "align", "align_in_one_call":
                chosen = partial(getattr(build, name), choice=choice)
                stack.enter_context(patch.object(build, name, chosen))
        yield

"""The barycenter of ott-jax, compiled by `jit`. Compiling counts as modelling."""

from functools import cache
from typing import Any

import jax
import numpy as np
from ott.geometry.costs import Bures

from bures_bench._problems.instance import Answer, Instance
from bures_bench._run.modelling import Stopwatch

PROBLEMS = ("barycenter",)
PEER = "ott"
COMPILES = True
MODELS = True

_MOST_STEPS = 40

jax.config.update("jax_enable_x64", True)


@cache
def _compiled(shape: tuple[int, ...], steps: int) -> Any:
    def mean(stack: Any, weights: Any) -> Any:
        counts = {"min_iterations": steps, "max_iterations": steps, "inner_iterations": 1}
        roots = {"threshold": 1e-9, "regularization": 1e-12}
        return Bures(shape[-1]).covariance_fixpoint_iter(stack, weights, sqrtm_kw=roots, **counts)

    return jax.jit(mean).lower(np.zeros(shape), np.zeros(shape[0])).compile()


def solve(instance: Instance) -> Answer:
    if np.iscomplexobj(instance.data):
        raise NotImplementedError("ott-jax is for real matrices")
    stopwatch, size = Stopwatch(), instance.data.shape[-1]
    scale = np.trace(instance.data.mean(axis=0)) / size  # It starts from I.
    arguments = instance.data / scale, instance.weights
    # Its own test stops at `min_iterations`, so the steps that suffice are found untimed.
    changes = np.asarray(_compiled(instance.data.shape, _MOST_STEPS)(*arguments)[1])
    is_small = changes * size <= 1e-4 * (instance.tolerance or 1e-9)
    steps = 1 + int(is_small.argmax()) if is_small.any() else _MOST_STEPS
    mean = _compiled(instance.data.shape, steps)
    with stopwatch:
        matrix = scale * np.asarray(mean(*arguments)[0])
    return Answer(matrix, steps, stopwatch.modelling())

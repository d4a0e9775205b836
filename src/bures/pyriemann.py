"""`metric`, with which pyRiemann's estimators take singular covariances as they are.

Pass it to any that takes a metric, as in `MDM(metric=bures.pyriemann.metric)`.
"""

from typing import Any

import numpy as np
from pyriemann.geometry import distance, geodesic, kernel, mean, tangentspace

import bures
from bures._arrays import Array, adjoint, inverse_root
from bures._geometry.pairing import pair
from bures._input.factor import as_factor

__all__ = ["metric"]

_NAME = "bures"
_NULL = 1e-6  # Of the largest eigenvalue at unit diagonal: the round-off of single precision.


def _mean(matrices: Array, sample_weight: Any = None, **_: Any) -> Array:
    return bures.barycenter(matrices, sample_weight).matrix


def _distance(a: Array, b: Array, squared: bool = False) -> Any:
    return bures.distance(a, b) ** (2 if squared else 1)


def _geodesic(a: Array, b: Array, alpha: Any = 0.5) -> Array:
    return bures.geodesic(a, b, alpha)


def _log_map(matrix: Array, base: Array, **_: Any) -> Array:
    return bures.log_map(base, matrix)


def _exp_map(tangent: Array, base: Array, **_: Any) -> Array:
    """Estimators filter tangents entry by entry, which leaks into the null space of the base."""
    units = inverse_root(base.diagonal(axis1=-2, axis2=-1).real)[..., None]
    values, vectors = np.linalg.eigh(units * base * units.mT)
    null = vectors * (values < _NULL * values[..., -1:])[..., None, :]
    leak = null @ adjoint(null) @ (units * tangent * units.mT) @ null @ adjoint(null)
    return bures.exp_map(base, tangent - leak / (units * units.mT))


def _kernel(x: Array, y: Array | None = None, *, Cref: Any = None, reg: float = 1e-10) -> Array:
    """The inner products of the tangents at `Cref`, as pyRiemann's own kernels are."""
    base = as_factor(_mean(x) if Cref is None else Cref, "Cref")

    def moves(stack: Array) -> Array:
        return (pair(base, as_factor(stack, "X")).turned_end - base).reshape(len(stack), -1)

    first = moves(x)
    if y is None or np.array_equal(x, y):
        return (first @ adjoint(first)).real + reg * np.eye(len(x))
    return (first @ adjoint(moves(y))).real


class _Metric(dict[str, Any]):
    """Some estimators look a step up by its key. Others call the metric with its keywords."""

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        steps: dict[str, Any] = {"sample_weight": _mean, "squared": _distance, "Cref": _kernel}
        step = next((steps[word] for word in options if word in steps), _geodesic)
        return step(*arguments, **options)


class _Named(str):
    """A function that pyRiemann's tables know, so that the same key also finds its relatives."""

    def __call__(self, *arguments: Any, **options: Any) -> Array:
        return _mean(*arguments, **options)


mean.mean_functions[_NAME] = _mean
distance.distance_functions[_NAME] = _distance
geodesic.geodesic_functions[_NAME] = _geodesic
kernel.kernel_functions[_NAME] = _kernel
tangentspace.log_map_functions[_NAME] = _log_map
tangentspace.exp_map_functions[_NAME] = _exp_map

metric = _Metric(mean=_Named(_NAME), distance=_distance, dist=_distance, map=_NAME)

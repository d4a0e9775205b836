"""`metric`, with which pyRiemann's estimators take singular covariances as they are.

Pass it as in `MDM(metric=bures.pyriemann.metric)`, or to `Kmeans` or `TangentSpace`.
"""

from typing import Any

from pyriemann.geometry import tangentspace

import bures
from bures._arrays import Array

__all__ = ["metric"]


def _mean(matrices: Array, sample_weight: Any = None, **_: Any) -> Array:
    return bures.barycenter(matrices, sample_weight).matrix


def _distance(a: Array, b: Array, squared: bool = False) -> Any:
    return bures.distance(a, b) ** (2 if squared else 1)


# pyRiemann takes one key for a map and its inverse, so these two have to go by a name.
tangentspace.log_map_functions["bures"] = lambda matrix, base, **_: bures.log_map(base, matrix)
tangentspace.exp_map_functions["bures"] = lambda tangent, base, **_: bures.exp_map(base, tangent)

metric = {"mean": _mean, "distance": _distance, "map": "bures"}

"""The paper's three barycenter iterations and ours, step by step, on one instance."""

import itertools
from typing import Any

import numpy as np

import bures
from bures_bench._problems.case import Case
from bures_bench._problems.ensembles import DEFINITE
from bures_bench._solvers import _barycenter

_UPDATES = {
    "fixed_point": _barycenter.fixed_point,
    "rgd": _barycenter.riemannian,
    "pgd": _barycenter.projected,
}


def study(spec: dict[str, Any]) -> list[dict[str, Any]]:
    # The paper's iterations are not defined on singular input.
    ensemble = spec["ensemble"] if spec["ensemble"] in DEFINITE else "hilbert_schmidt"
    case = Case("barycenter", spec["seed"], spec["dimension"], ensemble, matrices=spec["matrices"])
    instance = case.instance(0)
    stack, weights = instance.data, instance.weights
    optimum = bures.barycenter(stack, weights, tol=1e-13).matrix

    ours: list[bures.Solution] = []
    bures.barycenter(stack, weights, callback=ours.append)
    paths = {"accelerated": np.array([solution.matrix for solution in ours])}
    for name, update in _UPDATES.items():
        iterates = itertools.islice(_barycenter.iterates(stack, weights, update), spec["steps"] + 1)
        paths[name] = np.array([iterate.matrix for iterate in iterates])

    rows = []
    for name, path in paths.items():
        steps = np.unique(np.geomspace(1, len(path), 300).round().astype(int)) - 1
        values = bures.distance(path[steps, None], stack) ** 2 @ weights
        distances = bures.distance(path[steps], optimum)
        rows += [
            {"solver": name, "step": step, "value": value, "distance": distance}
            for step, value, distance in zip(steps, values, distances, strict=True)
        ]
    return rows

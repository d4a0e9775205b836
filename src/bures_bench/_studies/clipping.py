"""Example 13 of Afham (arXiv:2609.03762), where iterates leave the inputs' spectral range."""

import itertools
from typing import Any

import numpy as np

from bures_bench._solving.instance import Array
from bures_bench.paper.algorithm_2 import iterates, update

_INPUTS = [((1.05, 315), 0.246), ((1.0501, 1.575), 0.338), ((1.0502, 4.41), 0.253)]
_WEIGHTS = np.array([0.12, 0.827, 0.053])
_START = (1.11, 310), 1.473
_STEPS = 60


def study(spec: dict[str, Any]) -> list[dict[str, Any]]:
    """For each step, λ_min(S_t) less the inputs' least eigenvalue, without and with clipping."""
    stack, rows = np.array([_rotated(*given) for given in _INPUTS]), []
    for solver, clip in ("fixed_point", False), ("clipped", True):
        path = iterates(stack, _WEIGHTS, update, clip=clip, start=_rotated(*_START))
        for step, (matrix, _) in enumerate(itertools.islice(path, _STEPS + 1)):
            margin = np.linalg.eigvalsh(matrix)[0] - np.linalg.eigvalsh(stack).min()
            rows.append({"solver": solver, "step": step, "margin": margin})
    return rows


def _rotated(values: tuple[float, float], angle: float) -> Array:
    rotation = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    return rotation * values @ rotation.T

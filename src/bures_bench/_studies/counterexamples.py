"""A search for iterates that fall below λ_min(R), which the paper observes they never do.

Random states show none. So this climbs, from many starts, over R = I + P P† on 2 x 5, towards a
starting point that is barely above the floor and a later iterate that is under it.
"""

import itertools
import json
from typing import Any

import numpy as np

from bures_bench._solving.instance import Array
from bures_bench._studies.plain import subsystem_roots
from bures_bench.problems._case import seeded

DIMS, RANK, STEPS = (2, 5), 3, 4
_LARGEST_ENTRY = 1000
# Round-off moves the ratio by about 1e-9 here.
VIOLATION = 1 - 1e-4


def study(spec: dict[str, Any]) -> list[dict[str, Any]]:
    """For each start, the least λ_min(S_n) / λ_min(R) reached, and the matrix P."""
    rng, starts = seeded(spec["seed"], "counterexamples"), spec["starts"]
    units = np.tile(10 ** rng.uniform(-3, 0, (starts, DIMS[1], 1)), (1, DIMS[0], 1))
    points = rng.standard_normal((*units.shape[:2], RANK)) * units
    points = (points * 10 ** rng.uniform(0, 3, (starts, 1, RANK))).clip(
        -_LARGEST_ENTRY, _LARGEST_ENTRY
    )
    scores = _score(points)
    for _ in range(spec["moves"]):
        stretch, push = rng.standard_normal((2, *points.shape))
        trials = (points * np.exp(0.2 * stretch) + 0.02 * push).clip(
            -_LARGEST_ENTRY, _LARGEST_ENTRY
        )
        better = (trial_scores := _score(trials)) < scores
        points[better], scores[better] = trials[better], trial_scores[better]

    points = points.round(2)
    ratios = least_eigenvalues(points)
    return [
        {
            "ratio": ratio.min(),
            "step": ratio.argmin(),
            "dims": list(DIMS),
            "P": json.dumps(point.tolist()),
        }
        for ratio, point in zip(ratios.T, points, strict=True)
    ]


def least_eigenvalues(points: Array) -> Array:
    """λ_min(S_n) for each step and each P. As P is thin, λ_min(R) is 1."""
    vectors, singular, _ = np.linalg.svd(points)
    spectrum = 1 + np.pad(singular, [(0, 0), (0, points.shape[1] - RANK)]) ** 2
    roots = itertools.islice(subsystem_roots(vectors * np.sqrt(spectrum)[:, None], DIMS[0]), STEPS)
    return np.array([np.linalg.svd(root, compute_uv=False)[:, -1] ** 2 for root in roots])


def _score(points: Array) -> Array:
    margins = least_eigenvalues(points) - 1
    return (margins[1:].min(axis=0) + 1e-4) / (margins[0] + 1e-4) + margins[0].clip(max=1)

"""Steps to the fidelity of coherence, against the condition number and against the rank."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

import bures
from bures_bench._solving.instance import Array
from bures_bench._solving.matrices import isometry
from bures_bench._studies.plain import coherence_fidelities
from bures_bench.problems._case import seeded
from bures_bench.problems.ensembles.random_states import draw_factors

MAX_STEPS = 5000
ACCURACY = 1e-9


def study(spec: dict[str, Any]) -> list[dict[str, Any]]:
    rows = []
    for sample in range(spec["samples"]):
        rng = seeded(spec["seed"], "conditioning", spec["dimension"], sample)
        for family, level, factor in _families(rng, spec["dimension"]):
            state = bures.Factor(factor / np.linalg.norm(factor))
            optimum = bures.quantum.fidelity_of_coherence(state, tol=1e-12).value
            path: list[bures.Solution] = []
            bures.quantum.fidelity_of_coherence(state, callback=path.append)
            plain = itertools.islice(coherence_fidelities(np.asarray(state.array)), MAX_STEPS)
            for solver, values in ("fixed_point", plain), ("accelerated", (s.value for s in path)):
                # Both are judged by the true error, whatever their stopping rules would do.
                steps = next((n for n, v in enumerate(values, 1) if optimum - v <= ACCURACY), None)
                rows.append(
                    {
                        "family": family,
                        "level": level,
                        "sample": sample,
                        "solver": solver,
                        "steps": steps or MAX_STEPS,
                        "cut_off": steps is None,
                    }
                )
    return rows


def _families(rng: np.random.Generator, size: int) -> Iterator[tuple[str, float, Array]]:
    basis = isometry(rng, size, size) * np.sqrt(rng.uniform(0.5, 1, size))
    for condition in 10.0 ** np.arange(0, 13, 2):
        for family, count in ("one_small", 1), ("half_small", size // 2):
            yield family, condition, basis * np.where(np.arange(size) < count, condition**-0.5, 1)
    for rank in np.unique(np.linspace(1, size, 9).round().astype(int)):
        yield "rank", rank, draw_factors("fixed_rank", rng, 1, size, rank)[0]

"""Instances and their optima as `.npz` files. Each array has the samples on its first axis."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bures_bench._storage import replacing
from bures_bench.problems._case import Case
from bures_bench.problems._scoring import Scorer


def generate(case: Case, samples: Sequence[int], states: str | Path, optima: str | Path) -> None:
    """The optima are worked out here, so that every solver is scored against the same ones."""
    with threadpool_limits(1):  # The last digits would depend on the threads.
        drawn = [case.draw(sample) for sample in samples]
        scorers = [Scorer.of(case.instance_of(arrays), planted) for arrays, planted in drawn]
    _write(states, samples, [arrays for arrays, _ in drawn])
    _write(optima, samples, [scorer._asdict() | {"instance": None} for scorer in scorers])


def read_chunk(case: Case, states: str | Path, optima: str | Path) -> dict[int, Scorer]:
    """By the number of each sample, its instance with what is needed to score an answer."""
    known = _read(optima)
    return {n: Scorer(case.instance_of(arrays), **known[n]) for n, arrays in _read(states).items()}


def _write(path: str | Path, samples: Sequence[int], records: list[dict[str, Any]]) -> None:
    names = [name for name, value in records[0].items() if value is not None]
    arrays: dict[str, Any] = {name: np.array([r[name] for r in records]) for name in names}
    with replacing(path) as partial:
        np.savez(partial, sample=samples, **arrays)


def _read(path: str | Path) -> dict[int, dict[str, Any]]:
    with np.load(path) as stored:
        arrays = dict(stored)
    return {
        int(sample): {name: array[row] for name, array in arrays.items()}
        for row, sample in enumerate(arrays.pop("sample"))
    }

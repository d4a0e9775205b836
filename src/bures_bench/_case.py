"""A case: one size, ensemble or data set of an experiment, and the instances that it stands for."""

import math
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import bures
from bures_bench._ensembles import draw_factors, draw_states
from bures_bench._instance import Array, Instance
from bures_bench._matrices import isometry
from bures_bench._problems import PROBLEMS


@dataclass(frozen=True)
class Case:
    problem: str
    seed: int = 0
    dimension: int = 2  # Of each subsystem, for a bipartite problem.
    ensemble: str = "hilbert_schmidt"
    rank: int = 2
    matrices: int = 3  # In a stack, or Kraus operators in a channel.
    equal_weights: bool = False
    batch: int = 1
    factored: bool = False
    alpha: float | None = None
    dataset: str | None = None
    file: str | None = None
    dims: list[int] | None = None

    def instance(self, sample: int) -> Instance:
        problem = PROBLEMS[self.problem]
        rng = seeded(self.seed, self.problem, self.dimension, sample)
        data = self._stored() if self.dataset or self.file else self._random(rng)
        size = data.shape[-2]
        extras: dict[str, Any] = {}
        if problem.bipartite:
            extras["dims"] = tuple(self.dims or [math.isqrt(size)] * 2)
        if problem.stacked:
            extras["weights"] = np.full(len(data), 1 / len(data))
            if not (self.equal_weights or self.dataset or self.file):
                # As the paper's authors do: the diagonal of a random state.
                extras["weights"] = (
                    draw_states(self.ensemble, rng, 1, len(data), self.rank)[0].diagonal().real
                )
        if self.problem == "channel":
            extras["kraus"] = isometry(rng, self.matrices * size, size).reshape(-1, size, size)
        symmetry = problem.symmetry(size, extras.get("dims"))
        return Instance(
            self.problem, data, self.factored, symmetry=symmetry, alpha=self.alpha, **extras
        )

    def warm_up(self) -> Instance:
        """A tiny, easy instance of the same kind."""
        easy = replace(
            self, seed=0, dimension=2, ensemble="wishart", matrices=2, batch=min(self.batch, 2)
        )
        instance = replace(easy, dataset=None, file=None, dims=None).instance(0)
        if self.factored:
            return instance
        size = instance.data.shape[-1]
        return replace(instance, data=(instance.data + np.eye(size) / size) / 2)

    def _random(self, rng: np.random.Generator) -> Array:
        problem = PROBLEMS[self.problem]
        size = self.dimension**2 if problem.bipartite else self.dimension
        count = self.matrices if problem.stacked else self.batch
        draw = draw_factors if self.factored else draw_states
        data = draw(self.ensemble, rng, count, size, self.rank)
        return data if problem.stacked or count > 1 else data[0]

    def _stored(self) -> Array:
        if self.file:
            data, wanted = bures.load(self.file), 3 if PROBLEMS[self.problem].stacked else 2
            if data.ndim != wanted or data.shape[-1] != data.shape[-2]:
                shape = "(m, d, d)" if wanted == 3 else "(d, d)"
                raise ValueError(f"{self.file} must have shape {shape}, not {data.shape}")
            return data
        from sklearn import datasets

        features, labels = getattr(datasets, f"load_{self.dataset}")(return_X_y=True)
        return np.array([np.cov(features[labels == label].T) for label in np.unique(labels)])


def seeded(seed: int, name: str, *numbers: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode()), *numbers])

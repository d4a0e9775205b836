"""A case: one size, ensemble or data set of an experiment, and the instances that it stands for."""

import math
import warnings
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import bures
from bures_bench._solving.instance import Array, Instance
from bures_bench.problems import PROBLEMS
from bures_bench.problems._scoring import Scorer
from bures_bench.problems.ensembles.ensemble import Drawn, Recipe
from bures_bench.problems.ensembles.random_states import RANDOM_STATES, draw_states


@dataclass(frozen=True)
class Case:
    problem: str
    seed: int = 0
    dimension: int = 2  # For a bipartite problem, of B; and of A too, unless there are `dims`.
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
    noise: float = 1e-4
    tolerance: float | None = None

    def draw(self, sample: int) -> tuple[dict[str, Any], float | None]:
        """The arrays of an instance, and its optimum if that is planted."""
        problem, is_stored = PROBLEMS[self.problem], bool(self.dataset or self.file)
        rng = seeded(self.seed, self.problem, *self.dims or [self.dimension], sample)
        data, extras, optimum = Drawn(self._stored()) if is_stored else self._random(rng)
        arrays: dict[str, Any] = {"data": data}
        size = data.shape[-2]
        if problem.bipartite:
            arrays["dims"] = self.dims or [math.isqrt(size)] * 2
        if problem.stacked:
            arrays["weights"] = np.full(len(data), 1 / len(data))
        if "weights" in problem.takes and not (self.equal_weights or is_stored):
            # As the paper's authors do: the diagonal of a random state.
            ensemble = self.ensemble if self.ensemble in RANDOM_STATES else "hilbert_schmidt"
            state = draw_states(ensemble, rng, 1, len(data), self.rank)[0]
            arrays["weights"] = state.diagonal().real
        return arrays | problem.random_extras(rng, size, self.matrices) | (extras or {}), optimum

    def instance_of(self, arrays: dict[str, Any]) -> Instance:
        fields: dict[str, Any] = arrays | {"alpha": self.alpha, "tolerance": self.tolerance}
        if "dims" in fields:
            fields["dims"] = tuple(map(int, fields["dims"]))
        if "block_sizes" in fields:
            symmetry: Any = bures.BlockDiagonal(list(map(int, fields.pop("block_sizes"))))
        else:
            symmetry = PROBLEMS[self.problem].symmetry(fields["data"].shape[-2], fields.get("dims"))
        return Instance(self.problem, factored=self.factored, symmetry=symmetry, **fields)

    def instance(self, sample: int) -> Instance:
        return self.instance_of(self.draw(sample)[0])

    def scorer(self, sample: int) -> Scorer:
        arrays, planted = self.draw(sample)
        return Scorer.of(self.instance_of(arrays), planted)

    def size(self) -> int:
        """The dimension, as `up_to` means it."""
        if not (self.dataset or self.file):
            return self.dimension
        size = self._stored().shape[-1]
        return (self.dims or [math.isqrt(size)])[-1] if PROBLEMS[self.problem].bipartite else size

    def warm_up(self, like: Instance) -> Instance:
        """A tiny, easy instance. It is complex if `like` is, so that it takes the same code."""
        fields = PROBLEMS[self.problem].easy_case(np.iscomplexobj(like.data))
        fields |= {"batch": min(self.batch, 2), "factored": self.factored, "alpha": self.alpha}
        easy = replace(Case(self.problem, matrices=2, **fields).instance(0), sdp=like.sdp)
        if self.factored or PROBLEMS[self.problem].default_ensemble:
            return easy
        size = easy.data.shape[-1]
        return replace(easy, data=(easy.data + np.eye(size) / size) / 2)

    def _random(self, rng: np.random.Generator) -> Drawn:
        problem = PROBLEMS[self.problem]
        dims = self.dims or [self.dimension] * (1 + problem.bipartite)
        count = (problem.matrices or self.matrices) if problem.stacked else self.batch
        recipe = Recipe(
            self.problem, rng, count, math.prod(dims), self.rank, self.noise, dims[0], self.factored
        )
        drawn = problem.ensembles[self.ensemble].draw(recipe)
        return drawn if problem.stacked or count > 1 else drawn._replace(data=drawn.data[0])

    def _stored(self) -> Array:
        problem = PROBLEMS[self.problem]
        if self.file:
            data = bures.load(self.file)
            if data.ndim != 2 + problem.stacked or data.shape[-1] != data.shape[-2]:
                shape = "(m, d, d)" if problem.stacked else "(d, d)"
                raise ValueError(f"{self.file} must have shape {shape}, not {data.shape}")
            if (count := problem.matrices) not in (None, len(data)):
                raise ValueError(f"{self.file} must have {count} matrices, not {len(data)}")
            return _repaired(data, problem.normalised)
        from sklearn import datasets

        features, labels = getattr(datasets, f"load_{self.dataset}")(return_X_y=True)
        return np.array([np.cov(features[labels == label].T) for label in np.unique(labels)])


def _repaired(data: Array, normalised: bool) -> Array:
    """All solvers get the same input, so noise that the library would mend is mended for them."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        if normalised:
            bures.quantum.mean_state(data.reshape(-1, 1, *data.shape[-2:]), tol=0.5)
        else:
            bures.distance(data, data)
    for warning in caught or []:
        print(warning.message)
    return bures.repair(data, state=normalised or None) if caught else data


def seeded(seed: int, name: str, *numbers: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode()), *numbers])

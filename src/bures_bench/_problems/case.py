"""A case: one size, ensemble or data set of an experiment, and the instances that it stands for."""

import math
import warnings
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import bures
from bures_bench._problems.ensembles import ENSEMBLES, draw_factors, draw_states
from bures_bench._problems.families import FAMILIES, Drawn, Request
from bures_bench._problems.instance import Array, Instance
from bures_bench._problems.kinds import PROBLEMS
from bures_bench._problems.matrices import isometry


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

    @property
    def is_fixed(self) -> bool:
        """Whether all samples are the same instance."""
        is_stored = bool(self.dataset or self.file) and self.problem != "channel"
        return is_stored or self.ensemble == "standard_code"

    def instance(self, sample: int) -> Instance:
        return self.draw(sample)[0]

    def draw(self, sample: int) -> tuple[Instance, float | None]:
        """The instance, and its optimum if that is planted."""
        problem = PROBLEMS[self.problem]
        rng = seeded(self.seed, self.problem, *self.dims or [self.dimension], sample)
        is_stored = bool(self.dataset or self.file)
        data, given, optimum = Drawn(self._stored()) if is_stored else self._random(rng)
        size = data.shape[-2]
        extras: dict[str, Any] = {}
        if problem.bipartite:
            extras["dims"] = tuple(self.dims or [math.isqrt(size)] * 2)
        if problem.stacked:
            extras["weights"] = np.full(len(data), 1 / len(data))
            if not (self.equal_weights or is_stored or problem.exact):
                # As the paper's authors do: the diagonal of a random state.
                ensemble = self.ensemble if self.ensemble in ENSEMBLES else "hilbert_schmidt"
                state = draw_states(ensemble, rng, 1, len(data), self.rank)[0]
                extras["weights"] = state.diagonal().real
        if self.problem == "channel":
            extras["kraus"] = isometry(rng, self.matrices * size, size).reshape(-1, size, size)
        symmetry = (given or {}).get("symmetry") or problem.symmetry(size, extras.get("dims"))
        extras |= {"symmetry": symmetry, "alpha": self.alpha, "tolerance": self.tolerance}
        return Instance(self.problem, data, self.factored, **extras | (given or {})), optimum

    def size(self) -> int:
        """The dimension, as `up_to` means it."""
        if not (self.dataset or self.file):
            return self.dimension
        size = self._stored().shape[-1]
        return (self.dims or [math.isqrt(size)])[-1] if PROBLEMS[self.problem].bipartite else size

    def warm_up(self) -> Instance:
        """A tiny, easy instance of the same kind."""
        easy = replace(
            self, seed=0, dimension=2, ensemble="wishart", matrices=2, batch=min(self.batch, 2)
        )
        if PROBLEMS[self.problem].draw is not None:
            kind = "random_code" if self.ensemble == "random_code" else "real_code"
            return replace(easy, ensemble=kind, dimension=4, rank=2, noise=0.1).instance(0)
        instance = replace(easy, dataset=None, file=None, dims=None, tolerance=None).instance(0)
        if self.factored:
            return instance
        size = instance.data.shape[-1]
        return replace(instance, data=(instance.data + np.eye(size) / size) / 2)

    def _random(self, rng: np.random.Generator) -> Drawn:
        problem = PROBLEMS[self.problem]
        size = math.prod(self.dims or [self.dimension] * (1 + problem.bipartite))
        count = (problem.matrices or self.matrices) if problem.stacked else self.batch
        request = Request(
            self.problem,
            rng,
            count,
            size,
            self.rank,
            self.noise,
            (self.dims or [self.dimension])[0],
        )
        if problem.draw is not None:
            return problem.draw(self.ensemble, request)
        if self.ensemble in FAMILIES:
            drawn = FAMILIES[self.ensemble].draw(request)
        else:
            draw = draw_factors if self.factored else draw_states
            drawn = Drawn(draw(self.ensemble, rng, count, size, self.rank))
        return drawn if problem.stacked or count > 1 else drawn._replace(data=drawn.data[0])

    def _stored(self) -> Array:
        if self.file:
            data, wanted = bures.load(self.file), 3 if PROBLEMS[self.problem].stacked else 2
            if data.ndim != wanted or data.shape[-1] != data.shape[-2]:
                shape = "(m, d, d)" if wanted == 3 else "(d, d)"
                raise ValueError(f"{self.file} must have shape {shape}, not {data.shape}")
            if (count := PROBLEMS[self.problem].matrices) not in (None, len(data)):
                raise ValueError(f"{self.file} must have {count} matrices, not {len(data)}")
            return _repaired(data, self.problem)
        from sklearn import datasets

        features, labels = getattr(datasets, f"load_{self.dataset}")(return_X_y=True)
        return np.array([np.cov(features[labels == label].T) for label in np.unique(labels)])


def _repaired(data: Array, problem: str) -> Array:
    """All solvers get the same input, so noise that the library would mend is mended for them."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        if problem in ("barycenter", "fidelity", "distance", "pairwise"):
            state = None
            bures.distance(data, data)
        else:
            state = True
            bures.quantum.mean_state(data.reshape(-1, 1, *data.shape[-2:]), tol=0.5)
    for warning in caught or []:
        print(warning.message)
    return bures.repair(data, state=state) if caught else data


def seeded(seed: int, name: str, *numbers: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode()), *numbers])

"""How a solver declares the options among which the suite may choose."""

from __future__ import annotations

import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from bures_bench._solving.instance import Instance

Options = dict[str, Any]
Grid = Mapping[str, Sequence[Any]] | Sequence[Mapping[str, Sequence[Any]]]
Solve = TypeVar("Solve", bound=Callable[..., Any])

_DECLARED = "_bures_bench_grid"


class Choices(NamedTuple):
    settings: list[Options]
    matrix_error: float | None = None


def tunable(
    grid: Grid | Callable[[Instance], Grid], *, matrix_error: float | None = None
) -> Callable[[Solve], Solve]:
    """Let the suite choose a solver's keyword arguments, for each problem and size.

    It takes the fastest setting that solves instances of another seed. Each keyword needs a
    default, which serves for the warm-up.

    Args:
        grid: The values of each keyword, to be tried in every combination. It can also be a list
            of such dictionaries, or a function that gives either for an `Instance`. Put the
            likeliest values first, since a trial is cut off once it is slower than the best.
        matrix_error: How near to the optimiser, relatively, a setting must also come. Give it
            where a setting can trade accuracy for speed, as a number of steps does.

    Examples:
        >>> @tunable({"step": [1.0, 0.5, 2.0]})
        ... def solve(instance, step=1.0): ...
    """

    def declare(solve: Solve) -> Solve:
        setattr(solve, _DECLARED, (grid, matrix_error))
        return solve

    return declare


def choices_of(solve: Callable[..., Any], instance: Instance, given: Options) -> Choices:
    """The distinct settings that are left once the user's options have been put in."""
    grid, matrix_error = getattr(solve, _DECLARED, ({}, None))
    grid = grid(instance) if callable(grid) else grid
    settings: list[Options] = []
    for part in [grid] if isinstance(grid, Mapping) else grid:
        for name, values in part.items():
            if isinstance(values, str) or not hasattr(values, "__len__") or not len(values):
                raise ValueError(f"the grid must list values for {name!r}, not {values!r}")
        for values in itertools.product(*part.values()):
            if (setting := dict(zip(part, values, strict=True)) | given) not in settings:
                settings.append(setting)
    return Choices(settings or [given], matrix_error)


def describe(options: Options) -> str:
    return json.dumps(options, default=str, sort_keys=True) if options else ""

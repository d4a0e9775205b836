"""The cases of an experiment, with a label for its tables and a name for its folders."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bures_bench._plan.reading import Config, listed
from bures_bench.problems import PROBLEMS
from bures_bench.problems._case import Case
from bures_bench.problems.ensembles import named_in, sides

# A case's name has these wherever they are not at their defaults.
_SUFFIXES = {"ensemble": "", "matrices": "m", "noise": "e", "alpha": "alpha", "tolerance": "tol"}


def cases_of(experiment: Config, seed: int) -> dict[str, tuple[str, Case]]:
    """By name. A key that a case does not use keeps its default, so editing it reruns nothing."""
    cases: dict[str, tuple[str, Case]] = {}
    sources = [*_random(experiment, seed), *_stored(experiment, seed)]
    variants = listed(experiment.get("alpha")), experiment["tolerances"] or [None]
    for (label, fields), alpha, tolerance in itertools.product(sources, *variants):
        case = Case(experiment["problem"], alpha=alpha, tolerance=tolerance, **fields)
        name = first = _name(case)
        others = itertools.count(2)
        while name.lower() in map(str.lower, cases):  # Files of one name, from several folders.
            name = f"{first}-{next(others)}"
        cases[name] = f"{label} alpha={alpha}" if alpha else label, case
    return cases


def _name(case: Case) -> str:
    """As in 7x7, d36-wishart or rho."""
    if case.file or case.dataset:
        source = case.dataset or re.sub(r"\.\w+(?=:|$)", "", Path(case.file or "").name)
        words = [re.sub(r"\W+", "_", source, flags=re.ASCII).strip("_")[:60] or "file"]
    elif PROBLEMS[case.problem].bipartite:
        words = ["x".join(map(str, case.dims or [case.dimension] * 2))]
    else:
        words = [f"d{case.dimension}"]
    changed = [key for key in _SUFFIXES if getattr(case, key) != getattr(Case, key)]
    return "-".join([*words, *(f"{_SUFFIXES[key]}{getattr(case, key)}" for key in changed)])


def _random(experiment: Config, seed: int) -> Iterator[tuple[str, dict[str, Any]]]:
    problem, ensembles = PROBLEMS[experiment["problem"]], named_in(experiment)
    counts, dimensions = experiment["matrices"], experiment["dimensions"]
    by_size = isinstance(counts, list)
    sizes = zip(dimensions, counts if by_size else [counts] * len(dimensions), strict=True)
    for ensemble, (dimension, count) in itertools.product(ensembles, sizes):
        label, dims = f"{count} x {dimension} x {dimension}" if by_size else "", sides(dimension)
        used = "batch", "factored", *problem.ensembles[ensemble].uses
        fields = {key: experiment[key] for key in used}
        fields |= {"seed": seed, "ensemble": ensemble, "dimension": dims[-1]}
        if len(dims) > 1:
            label, fields["dims"] = f"{dims[0]} x {dims[1]}", dims
        if "matrices" in problem.takes:
            fields["matrices"] = count
        if "weights" in problem.takes:
            fields["equal_weights"] = experiment["weights"] == "equal"
        label = (label or str(dimension)) + (f" {ensemble}" if len(ensembles) > 1 else "")
        if isinstance(levels := fields.get("noise"), list):
            yield from ((f"{label} e={noise:g}", fields | {"noise": noise}) for noise in levels)
        else:
            yield label, fields


def _stored(experiment: Config, seed: int) -> Iterator[tuple[str, dict[str, Any]]]:
    problem = PROBLEMS[experiment["problem"]]
    fields: dict[str, Any] = {"dims": experiment.get("dims")} if problem.bipartite else {}
    if "matrices" in problem.takes and not problem.stacked:  # They are drawn for the file's state.
        fields = {"seed": seed, "matrices": listed(experiment["matrices"])[0]}
    yield from ((dataset, {"dataset": dataset}) for dataset in experiment["datasets"])
    yield from ((source, fields | {"file": source}) for source in experiment["files"])

"""From a resolved config to jobs. A job's file name carries a hash of all that it depends on."""

import hashlib
import itertools
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from bures_bench._case import Case
from bures_bench._config import Config, listed, stored_file
from bures_bench._job import Job
from bures_bench._roster import find_solver
from bures_bench._sources import digest, fingerprint
from bures_bench._storage import write_text


def plan(config: Config) -> dict[str, Job]:
    """The timed jobs, by the name of their file."""
    jobs = {}
    for name, experiment in config["experiments"].items():
        solvers = [find_solver(s, config["custom_solvers"]) for s in experiment["solvers"]]
        uses_sdp = any(
            s.name.startswith("sdp") or s.name in config["custom_solvers"] for s in solvers
        )
        code = [fingerprint(m) for m in ("bures_bench._measure", *(s.module for s in solvers))]
        for label, case in _cases(experiment, config["seed"]):
            samples, chunk = experiment["samples"], experiment["chunk"]
            for first in range(0, samples, chunk):
                job = Job(
                    experiment=name,
                    label=label,
                    case=case,
                    samples=list(range(first, min(first + chunk, samples))),
                    solvers=solvers,
                    sdp=config["sdp"] if uses_sdp else {},
                    **{key: experiment[key] for key in Job.SETTINGS},
                )
                stamp = digest((job.to_json(), code, _content_hash(case.file)))
                where = case.dataset or ("file" if case.file else case.dimension)
                jobs[f"{name}/{where}-{first}-{stamp}"] = job
    return jobs


def study_specs(config: Config) -> dict[str, str]:
    """For each study, what it depends on, as the argument of its job."""
    return {
        name: json.dumps(
            {
                "seed": config["seed"],
                "ensemble": config["ensemble"],
                **config[name],
                "code": fingerprint(f"bures_bench._studies.{name}"),
            }
        )
        for name in config["studies"]
    }


def write_listing(config: Config, parts: list[str]) -> str:
    """Save what the sweep consists of, under a name that changes with it."""
    text = json.dumps({"config": config, "parts": parts})
    path = Path(".snakemake/listings") / f"{digest(text)}.json"
    if not path.exists():
        write_text(path, text)
    return str(path)


def _cases(experiment: Config, seed: int) -> Iterator[tuple[str, Case]]:
    counts, dimensions = experiment["matrices"], experiment["dimensions"]
    base = Case(
        experiment["problem"],
        seed,
        matrices=listed(counts)[0],
        equal_weights=experiment["weights"] == "equal",
        batch=experiment["batch"],
        factored=experiment["factored"],
        dims=experiment.get("dims"),
    )
    by_size = isinstance(counts, list)
    sizes = zip(dimensions, counts if by_size else [counts] * len(dimensions), strict=True)
    ensembles, orders = listed(experiment["ensemble"]), listed(experiment.get("alpha"))
    sources: list[tuple[str, dict[str, Any]]] = []
    for ensemble, (dimension, count) in itertools.product(ensembles, sizes):
        label = f"{count} x {dimension} x {dimension}" if by_size else str(dimension)
        fields = {"ensemble": ensemble, "dimension": dimension, "matrices": count}
        if ensemble == "fixed_rank":
            fields["rank"] = experiment["rank"]
        sources.append((f"{label} {ensemble}" if len(ensembles) > 1 else label, fields))
    sources += [(name, {"dataset": name}) for name in experiment["datasets"]]
    sources += [(source, {"file": source}) for source in experiment["files"]]
    for (label, fields), alpha in itertools.product(sources, orders):
        yield label + (f" alpha={alpha}" if alpha else ""), replace(base, alpha=alpha, **fields)


def _content_hash(source: str | None) -> str | None:
    if source is None:
        return None
    with stored_file(source).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

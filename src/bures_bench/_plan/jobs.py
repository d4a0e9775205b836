"""From a resolved config to jobs. A job's file name carries a hash of all that it depends on."""

import hashlib
import itertools
import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from bures_bench._plan.config import listed, sides, stored_file
from bures_bench._plan.job import Job
from bures_bench._plan.reading import Config, ConfigError
from bures_bench._plan.roster import Solver, find_solver
from bures_bench._plan.sources import digest, fingerprint
from bures_bench._problems.case import Case
from bures_bench._problems.ensembles import OF_A_RANK
from bures_bench._problems.families import FAMILIES
from bures_bench._problems.kinds import PROBLEMS

# The top-level keys that each study reads.
_STUDIES_READ = {"convergence": ("seed", "ensemble"), "clipping": ()}


def plan(config: Config) -> dict[str, Job]:
    """The timed jobs, by the name of their file."""
    jobs = {}
    for name, experiment in config["experiments"].items():
        solvers = [find_solver(s, config["custom_solvers"]) for s in experiment["solvers"]]
        settings = {key: experiment[key] for key in Job.SETTINGS}
        sdp = {solver.name: _sdp_settings(solver, config) for solver in solvers}
        options = {s.name: experiment["options"].get(s.name, {}) for s in solvers}
        code = fingerprint("bures_bench._run.measure")
        methods = {
            s.name: (code, s, fingerprint(s.module), sdp[s.name], options[s.name]) for s in solvers
        }
        for label, case in _cases(experiment, config["seed"]):
            size = _size(case) if experiment["up_to"] else 0
            too_large = [s.name for s in solvers if size > experiment["up_to"].get(s.name, size)]
            kind = asdict(replace(case, seed=0)), _content_hash(case.file)
            limits = [settings[key] for key in ("seconds", "memory_mb", "threads")]
            tuning_keys = {s: digest((kind, limits, method)) for s, method in methods.items()}
            keys = {
                s: digest((key, case.seed, settings, s in too_large))
                for s, key in tuning_keys.items()
            }
            fields: dict[str, Any] = settings | {
                "keys": keys,
                "tuning_keys": tuning_keys,
                "options": options,
            }
            fields |= {"too_large": too_large, "sdp": max(sdp.values(), key=len)}
            count, chunk = experiment["samples"], experiment["chunk"]
            for first in range(0, count, chunk):
                samples = list(range(first, min(first + chunk, count)))
                job = Job(name, label, case, samples, solvers, **fields)
                where = case.dataset or ("file" if case.file else case.dimension)
                jobs[f"{name}/{where}-{first}-{digest(job.to_json())}"] = job
    return jobs


def plan_studies(config: Config) -> dict[str, str]:
    """By the name of each study's file, what it depends on, as the argument of its job."""
    studies = {}
    for name in config["studies"]:
        read = {key: config[key] for key in _STUDIES_READ.get(name, ("seed",))}
        code = fingerprint(f"bures_bench._studies.{name}")
        spec = json.dumps(read | config.get(name, {}) | {"study": name, "code": code})
        studies[f"{name}-{digest(spec)}"] = spec
    return studies


def _sdp_settings(solver: Solver, config: Config) -> Config:
    if solver.name in config["custom_solvers"]:
        return config["sdp"]
    return {key: config["sdp"][key] for key in solver.reads}


def _cases(experiment: Config, seed: int) -> Iterator[tuple[str, Case]]:
    """A key that a case does not use keeps its default there, so editing it reruns nothing."""
    name, problem = experiment["problem"], PROBLEMS[experiment["problem"]]
    counts, dimensions = experiment["matrices"], experiment["dimensions"]
    by_size = isinstance(counts, list)
    sizes = zip(dimensions, counts if by_size else [counts] * len(dimensions), strict=True)
    ensembles = listed(experiment["ensemble"])
    sources: list[tuple[str, dict[str, Any]]] = []
    for ensemble, (dimension, count) in itertools.product(ensembles, sizes):
        label = f"{count} x {dimension} x {dimension}" if by_size else str(dimension)
        dims = sides(dimension)
        uses = FAMILIES[ensemble].uses if ensemble in FAMILIES else ()
        fields = {key: experiment[key] for key in ("batch", "factored", *uses)}
        fields |= {"seed": seed, "ensemble": ensemble, "dimension": dims[-1]}
        if len(dims) > 1:
            label, fields["dims"] = f"{dims[0]} x {dims[1]}", dims
        if name == "recovery":
            fields |= {key: experiment[key] for key in ("rank", "noise")}
        if ensemble in OF_A_RANK:
            fields["rank"] = experiment["rank"]
        if (problem.stacked and not problem.matrices) or name == "channel":
            fields["matrices"] = count
        if problem.stacked and not problem.exact:
            fields["equal_weights"] = experiment["weights"] == "equal"
        sources.append((f"{label} {ensemble}" if len(ensembles) > 1 else label, fields))
    sources += [(dataset, {"dataset": dataset}) for dataset in experiment["datasets"]]
    stored: dict[str, Any] = {"dims": experiment.get("dims")} if problem.bipartite else {}
    if name == "channel":
        stored = {"seed": seed, "matrices": listed(counts)[0]}
    sources += [(source, stored | {"file": source}) for source in experiment["files"]]

    variants = listed(experiment.get("alpha")), experiment["tolerances"] or [None]
    sources = [each for source in sources for each in _by_noise(*source)]
    for (label, fields), alpha, tolerance in itertools.product(sources, *variants):
        label += f" alpha={alpha}" if alpha else ""
        yield label, Case(name, alpha=alpha, tolerance=tolerance, **fields)


def _by_noise(label: str, fields: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    if not isinstance(levels := fields.get("noise"), list):
        return [(label, fields)]
    return [(f"{label} e={noise:g}", fields | {"noise": noise}) for noise in levels]


def _size(case: Case) -> int:
    try:
        return case.size()
    except ValueError as error:
        raise ConfigError(["experiments"], str(error)) from None


def _content_hash(source: str | None) -> str | None:
    if source is None:
        return None
    with stored_file(source).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

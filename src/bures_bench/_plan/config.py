"""Checking the config and filling in its defaults."""

import copy
import difflib
import math
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from bures_bench._plan.reading import Config, ConfigError
from bures_bench._plan.roster import BUILT_IN, find_solver
from bures_bench._plan.sources import defined_names, locate
from bures_bench._problems.codes import CODES, STABILISERS
from bures_bench._problems.ensembles import ENSEMBLES
from bures_bench._problems.families import FAMILIES
from bures_bench._problems.kinds import PROBLEMS
from bures_bench._storage import HOME

# Keys of an experiment that default to the top-level key of the same name.
_INHERITED = ("ensemble", "rank", "samples", "seconds", "memory_mb", "threads", "chunk")


def resolve(given: Config) -> Config:
    """The config with numbers as numbers, every default filled in, and only what is to be run."""
    config = _completed(given, _schema())
    errors = sorted(jsonschema.Draft202012Validator(_schema()).iter_errors(config), key=_urgency)
    if errors:
        raise ConfigError(errors[0].absolute_path, _complaint(errors[0]))

    _require_known(["ensemble"], [config["ensemble"]], [*ENSEMBLES, *FAMILIES])
    _require_known(["run"], config["run"], config["experiments"])
    for name, path in config["custom_solvers"].items():
        # Any other built-in solver gives way, so that a new one breaks no config.
        if name in ("accelerated", "fixed_point"):
            raise ConfigError(["custom_solvers", name], "a built-in solver has that name")
        _require_function(["custom_solvers", name], *path.split(":"))
    _require_sdp_solver(config["sdp"]["solver"])
    config["experiments"] = {name: config["experiments"][name] for name in config["run"]}
    for name, experiment in config["experiments"].items():
        if experiment["problem"] == "recovery":  # The ensembles of states mean nothing to it.
            experiment.setdefault("ensemble", CODES[0])
        for key in _INHERITED:
            experiment.setdefault(key, config[key])
        experiment["dimensions"] = _sizes(["experiments", name], experiment)
        _check_experiment(["experiments", name], experiment, config["custom_solvers"])
    return config


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def sides(size: int | str) -> list[int]:
    """[d] for a dimension, and [d_A, d_B] for one that is written as 2x8."""
    return [int(side) for side in str(size).split("x")]


@cache
def _schema() -> dict[str, Any]:
    return yaml.safe_load((HOME / "workflow/schemas/config.yaml").read_text(encoding="utf-8"))


def _sizes(place: list[str], experiment: Config) -> list[int | str]:
    """The dimensions in one spelling. `dims` alone stands for one such size."""
    given = experiment["dimensions"]
    if "dims" in experiment and given:
        raise ConfigError([*place, "dims"], "with dimensions, write each size there, as in 2x8")
    if "dims" in experiment and not (experiment["files"] or experiment["datasets"]):
        given = [experiment["dims"]]
    pairs = [size if isinstance(size, list) else sides(size) for size in given]
    return [pair[0] if pair[0] == pair[-1] else f"{pair[0]}x{pair[1]}" for pair in pairs]


def _completed(value: Any, schema: dict[str, Any]) -> Any:
    """Adds defaults, and reads numbers that YAML or `--config` left as text."""
    kinds = listed(schema.get("type", ["number", "boolean"] if not schema else []))
    if isinstance(value, dict):
        known, others = schema.get("properties", {}), schema.get("additionalProperties") or {}
        defaults = {k: copy.deepcopy(v["default"]) for k, v in known.items() if "default" in v}
        return {str(k): _completed(v, known.get(k, others)) for k, v in (defaults | value).items()}
    if isinstance(value, list):
        return [_completed(item, schema.get("items", {})) for item in value]
    if isinstance(value, str) and "boolean" in kinds and value.lower() in ("true", "false"):
        return value.lower() == "true"
    if isinstance(value, str | float) and {"number", "integer"} & set(kinds):
        try:
            number = float(value)
        except ValueError:
            return value
        if not math.isfinite(number):
            return str(value)
        return int(number) if number.is_integer() else number
    return value


def _urgency(error: jsonschema.ValidationError) -> bool:
    """A misspelt key comes first, since it may be why another is missing."""
    return error.validator != "additionalProperties"


def _complaint(error: Any) -> str:
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        return _unknown("key", next(key for key in error.instance if key not in known), known)
    if error.validator == "pattern":
        return f"{error.instance!r} is not {error.schema['title']}"
    return error.message


def _unknown(kind: str, name: str, known: Iterable[str]) -> str:
    spelt = {option.lower(): option for option in known}
    close = difflib.get_close_matches(name.lower(), spelt, n=1)
    advice = f"did you mean {spelt[close[0]]!r}?" if close else f"choose from {', '.join(known)}"
    return f"unknown {kind} {name!r}; {advice}"


def _require_known(place: list[str], names: Iterable[str], known: Iterable[str]) -> None:
    for name in names:
        if name not in known:
            raise ConfigError(place, _unknown("name", name, known))


def _require_function(place: list[str], module: str, function: str) -> None:
    if (path := locate(module)) is None:
        raise ConfigError(place, f"there is no module {module!r}")
    try:
        names = defined_names(path)
    except SyntaxError as error:
        raise ConfigError(place, f"{path.name}, line {error.lineno}: {error.msg}") from None
    if names is not None and function not in names:
        raise ConfigError(
            place,
            f"{module} has an {_unknown('function', function, sorted(names))}".replace(
                " has an unknown ", " has no "
            ),
        )


def _require_sdp_solver(name: str) -> None:
    if name != "SCS":  # Importing CVXPY takes a second.
        from cvxpy.reductions.solvers.defines import INSTALLED_CONIC_SOLVERS, SOLVER_MAP_CONIC

        known = [s for s, solver in SOLVER_MAP_CONIC.items() if _has_psd_cone(solver)]
        _require_known(["sdp", "solver"], [name], known)
        if name not in INSTALLED_CONIC_SOLVERS:
            here = ", ".join(s for s in known if s in INSTALLED_CONIC_SOLVERS)
            complaint = f"{name} is not installed; install it for CVXPY, or choose from {here}"
            raise ConfigError(["sdp", "solver"], complaint)


def _has_psd_cone(solver: Any) -> bool:
    return any("PSD" in cone.__name__ for cone in solver.SUPPORTED_CONSTRAINTS)


def _check_experiment(place: list[str], experiment: Config, custom: dict[str, str]) -> None:
    def require(holds: object, key: str, complaint: str) -> None:
        if not holds:
            raise ConfigError([*place, key], complaint)

    problem, dimensions = experiment["problem"], experiment["dimensions"]
    _require_known([*place, "problem"], [problem], PROBLEMS)
    ensembles = CODES if problem == "recovery" else [*ENSEMBLES, *FAMILIES]
    _require_known([*place, "ensemble"], listed(experiment["ensemble"]), ensembles)
    _require_known([*place, "solvers"], experiment["solvers"], [*BUILT_IN, *custom])
    _require_known([*place, "up_to"], experiment["up_to"], [*BUILT_IN, *custom])
    _require_known([*place, "options"], experiment["options"], [*BUILT_IN, *custom])
    require(
        PROBLEMS[problem].bipartite or all(isinstance(size, int) for size in dimensions),
        "dimensions",
        f"{problem} has no subsystems, so each size is one number",
    )
    has_own_symmetry = all(
        name in FAMILIES and FAMILIES[name].problems for name in listed(experiment["ensemble"])
    )
    are_qubits = all(side.bit_count() == 1 for size in dimensions for side in sides(size))
    for name in experiment["solvers"]:
        require(
            problem in find_solver(name, custom).problems,
            "solvers",
            f"{name} does not solve {problem}",
        )
    require(
        dimensions or experiment["datasets"] or experiment["files"],
        "dimensions",
        "give dimensions, datasets or files",
    )
    require(
        not experiment["datasets"] or problem == "barycenter",
        "datasets",
        "only a barycenter can use them",
    )
    for source in experiment["files"]:
        require(stored_file(source).is_file(), "files", f"there is no file {source!r}")
    counts = experiment["matrices"]
    if isinstance(counts, list):
        require(
            len(counts) == len(dimensions), "matrices", "give one number, or one for each dimension"
        )
    sizes = list(zip(dimensions, counts, strict=True)) if isinstance(counts, list) else dimensions
    require(len(set(sizes)) == len(sizes), "dimensions", "a size is listed twice")
    require(
        problem != "asymmetry" or are_qubits or has_own_symmetry,
        "dimensions",
        "asymmetry is under permutations of qubits, so give powers of two",
    )
    if problem == "recovery":
        sizes = [2**qubits for qubits in STABILISERS]
        is_standard = "standard_code" in listed(experiment["ensemble"])
        require(not experiment["files"], "files", "recovery takes only its own codes")
        require(are_qubits, "dimensions", "a code is on qubits, so give powers of two")
        require(
            experiment["rank"] <= min(dimensions), "rank", "a code has no more words than entries"
        )
        require(
            not is_standard or (set(dimensions) <= set(sizes) and experiment["rank"] == 2),
            "dimensions",
            f"the standard codes have two words, of the sizes {sizes}",
        )
    for name in set(listed(experiment["ensemble"])) & set(FAMILIES) if dimensions else ():
        family = FAMILIES[name]
        suits = problem in (family.problems or PROBLEMS) and not experiment["factored"]
        require(
            suits and experiment["batch"] == 1, "ensemble", f"{name} does not suit this problem"
        )
        require(are_qubits or not family.qubits, "dimensions", f"{name} needs powers of two")
    require(
        not experiment["tolerances"] or not PROBLEMS[problem].exact,
        "tolerances",
        f"{problem} has none",
    )
    require(
        not experiment["first_call"] or experiment["repeats"] == 1,
        "repeats",
        "a first call happens once",
    )
    require(
        (problem == "renyi") == ("alpha" in experiment),
        "alpha",
        "renyi needs it, and no other problem takes it",
    )
    for key, used, takers in (
        ("batch", experiment["batch"] > 1, ("coherence", "entropy")),
        ("factored", experiment["factored"], ("coherence", "entropy", "fidelity", "distance")),
    ):
        require(
            not used or (problem in takers and not experiment["files"]),
            key,
            f"only random {', '.join(takers[:-1])} and {takers[-1]} problems take it",
        )


def stored_file(source: str) -> Path:
    """The file of `FILE`, `FILE:NAME` or `FILE:NAME:0`."""
    while ":" in source and not Path(source).exists():
        source = source.rpartition(":")[0]
    return Path(source)

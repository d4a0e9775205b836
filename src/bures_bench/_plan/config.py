"""Checking the config and filling in its defaults."""

import copy
import difflib
import itertools
import math
import shutil
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from bures_bench._plan.reading import Config, ConfigError, listed
from bures_bench._plan.roster import BUILT_IN, find_solver
from bures_bench._plan.sources import defined_names, locate
from bures_bench._storage import HOME
from bures_bench.problems import PROBLEMS
from bures_bench.problems.ensembles import ENSEMBLES, are_qubits, named_in, sides
from bures_bench.problems.ensembles.families import FAMILIES

# Keys of an experiment that default to the top-level key of the same name.
_INHERITED = ("ensemble", "rank", "samples", "seconds", "memory_mb", "threads", "chunk")
# Keys that say where results go and how they look, and not what is run.
NOT_MEASURED = (
    "name", "notice", "output", "standalone", "reference", "reference_figures", "chunk",
    "keep_states", "style", "figure", "table",
)  # fmt: skip


def resolve(given: Config) -> Config:
    """The config with numbers as numbers, every default filled in, and only what is to be run."""
    config = _completed(given, _schema())
    errors = sorted(jsonschema.Draft202012Validator(_schema()).iter_errors(config), key=_urgency)
    if errors:
        raise ConfigError(errors[0].absolute_path, _complaint(errors[0]))

    _require_known(["ensemble"], [config["ensemble"]], ENSEMBLES)
    _require_known(["run"], config["run"], config["experiments"])
    for name, solver in (custom := config["custom_solvers"]).items():
        # Any other built-in solver gives way, so that a new one breaks no config.
        if name in ("accelerated", "fixed_point"):
            raise ConfigError(["custom_solvers", name], "a built-in solver has that name")
        if isinstance(solver, str):
            _require_function(["custom_solvers", name], *solver.split(":"))
        else:
            _require_command(["custom_solvers", name, "command"], solver["command"])
    _require_sdp_solver(config["sdp"]["solver"])
    _check_style(config["style"], [*BUILT_IN, *custom])
    config["experiments"] = {name: config["experiments"][name] for name in config["run"]}
    for name, experiment in config["experiments"].items():
        place = ["experiments", name]
        _require_known([*place, "problem"], [experiment["problem"]], PROBLEMS)
        if ensemble := PROBLEMS[experiment["problem"]].default_ensemble:
            experiment.setdefault("ensemble", ensemble)
        for key in _INHERITED:
            experiment.setdefault(key, config[key])
        experiment["dimensions"] = _sizes(place, experiment)
        ensembles = PROBLEMS[experiment["problem"]].ensembles
        _require_known([*place, "ensemble"], named_in(experiment), ensembles)
        for key in "solvers", "up_to", "options":
            _require_known([*place, key], experiment[key], [*BUILT_IN, *custom])
        for key, complaint in _complaints(experiment, custom):
            raise ConfigError([*place, key], complaint)
    tables = [e["table"] for e in config["experiments"].values() if e.get("table")]
    for table in (table for table in tables if tables.count(table) > 1):
        raise ConfigError(
            ["experiments"], f"only one experiment in `run` can have `table: {table}`"
        )
    return config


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
    if error.validator == "type" and error.instance is None:
        return "it has no value; if the value starts with #, put it in quotes"
    if error.validator in ("pattern", "type") and "title" in error.schema:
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
        complaint = _unknown("function", function, sorted(names)).removeprefix("unknown ")
        raise ConfigError(place, f"{module} has no {complaint}")


def _require_command(place: list[str], words: list[str]) -> None:
    if not shutil.which(words[0]):
        raise ConfigError(place, f"there is no program {words[0]!r}; give each argument apart")
    if not all(any(mark in word for word in words) for mark in ("{input}", "{output}")):
        raise ConfigError(place, 'it needs "{input}" and "{output}" among its arguments')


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


def _check_style(style: Config, solvers: list[str]) -> None:
    _require_known(["style", "baseline"], [style["baseline"]], solvers)
    _require_known(["style", "solvers"], style["solvers"], solvers)
    if style["stylesheet"] and not Path(style["stylesheet"]).is_file():
        raise ConfigError(["style", "stylesheet"], f"there is no file {style['stylesheet']!r}")
    for name, look in style["solvers"].items():
        from matplotlib.colors import is_color_like  # It takes a while, so only if it is needed.

        if not is_color_like(look.get("color", "black")):
            complaint = f"{look['color']!r} is not a colour; give a name like teal, or '#008080'"
            raise ConfigError(["style", "solvers", name, "color"], complaint)


def _complaints(experiment: Config, custom: Config) -> Iterator[tuple[str, str]]:
    """Each is a key and what is wrong with it."""
    name, dimensions, counts = (experiment[key] for key in ("problem", "dimensions", "matrices"))
    problem = PROBLEMS[name]
    if not problem.bipartite and any(isinstance(size, str) for size in dimensions):
        yield "dimensions", f"{name} has no subsystems, so each size is one number"
    for solver in experiment["solvers"]:
        if not find_solver(solver, name, custom):
            yield "solvers", f"{solver} does not solve {name}"
    if not (dimensions or experiment["datasets"] or experiment["files"]):
        yield "dimensions", "give dimensions, datasets or files"
    for source in experiment["files"]:
        if not stored_file(source).is_file():
            yield "files", f"there is no file {source!r}"
    if isinstance(counts, list) and len(counts) != len(dimensions):
        yield "matrices", "give one number, or one for each dimension"
    sizes = zip(dimensions, itertools.cycle(listed(counts)))
    if len(set(sizes)) < len(dimensions):
        yield "dimensions", "a size is listed twice"
    yield from problem.complaints(experiment)

    used = {key: experiment.get(key) for key in ("datasets", "alpha", "factored")}
    used["batch"] = experiment["batch"] > 1
    for key in filter(used.get, used):
        if key not in problem.takes:
            takers = [other for other in PROBLEMS if key in PROBLEMS[other].takes]
            yield key, f"{name} does not take it; it is for {', '.join(takers)}"
        if key in ("batch", "factored") and experiment["files"]:
            yield key, "it is for random instances, and not for files"
    if "alpha" in problem.takes and not used["alpha"]:
        yield "alpha", f"{name} needs it"
    for family in set(named_in(experiment)) & set(FAMILIES) if dimensions else ():
        if name not in (FAMILIES[family].problems or PROBLEMS) or used["factored"] or used["batch"]:
            yield "ensemble", f"{family} does not suit this problem"
        if FAMILIES[family].qubits and not are_qubits(experiment):
            yield "dimensions", f"{family} needs powers of two"
    if experiment["tolerances"] and not problem.optimised:
        yield "tolerances", f"{name} has none"
    if experiment["first_call"] and experiment["repeats"] > 1:
        yield "repeats", "a first call happens once"


def stored_file(source: str) -> Path:
    """The file of `FILE`, `FILE:NAME` or `FILE:NAME:0`."""
    while ":" in source and not Path(source).exists():
        source = source.rpartition(":")[0]
    return Path(source)

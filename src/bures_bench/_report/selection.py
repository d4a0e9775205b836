"""Which experiments stand for the paper's. That follows from their content, never their names."""

from typing import Any

from bures_bench._plan.config import listed, sides
from bures_bench._plan.reading import Config

SDPS = ("sdp", "sdp_direct", "qics", "sdp_printed", "qics_printed")
PRINTED_SDPS = ("sdp_printed", "qics_printed")
# The sizes of the paper's first figure.
PAPER_SIZES = {"entropy": (2, 3, 4, 5, 6, 7), "coherence": (4, 12, 20, 28, 36)}


def plain(config: Config, problem: str) -> dict[str, Any]:
    """The experiments that solve one random instance at a time, warm and at full accuracy."""
    return {
        name: e
        for name, e in config["experiments"].items()
        if e["problem"] == problem
        and e["dimensions"]
        and e["batch"] == 1
        and not (e["factored"] or e.get("tolerances") or e.get("first_call"))
    }


def _largest(experiments: dict[str, Any]) -> str | None:
    def size(name: str) -> tuple[bool, int, bool]:
        e = experiments[name]
        solvers = e["solvers"]
        return "fixed_point" in solvers, len(e["dimensions"]) * e["samples"], "sdp" in solvers

    return max(experiments, key=size, default=None)


def runtime_panels(config: Config) -> dict[str, str]:
    """For each of the two problems of the paper's first figure, its largest experiment."""
    found = {problem: _largest(plain(config, problem)) for problem in ("entropy", "coherence")}
    return {problem: name for problem, name in found.items() if name}


def on_same_states(config: Config, name: str) -> list[str]:
    """The other experiments with this one's sizes, ensemble and threads."""
    own = config["experiments"][name]
    return [
        other
        for other, e in plain(config, own["problem"]).items()
        if other != name and all(e[k] == own[k] for k in ("dimensions", "ensemble", "threads"))
    ]


def _with_gradient_methods(config: Config, *, several_ensembles: bool) -> str | None:
    return _largest(
        {
            name: e
            for name, e in plain(config, "barycenter").items()
            if {"rgd", "pgd"} & set(e["solvers"])
            and (len(listed(e["ensemble"])) > 1) == several_ensembles
        }
    )


def runtime_table(config: Config) -> str | None:
    return _with_gradient_methods(config, several_ensembles=False)


def ensembles(config: Config) -> str | None:
    return _with_gradient_methods(config, several_ensembles=True)


def large_case(config: Config) -> str | None:
    """The entropy experiment that compares the fixed point with an SDP past the figure's sizes."""
    sizes = {
        name: max(min(sides(size)) for size in e["dimensions"])
        for name, e in plain(config, "entropy").items()
        if "fixed_point" in e["solvers"] and set(SDPS) & set(e["solvers"])
    }
    large = [name for name, size in sizes.items() if size > max(PAPER_SIZES["entropy"])]
    return max(large, key=sizes.__getitem__, default=None)


def on_real_data(config: Config) -> list[str]:
    return [name for name, e in config["experiments"].items() if e["datasets"]]


def size_sweeps(config: Config) -> list[str]:
    """Up to three experiments that time a wide range of sizes with care."""

    def is_wide(e: Any) -> bool:
        sizes = e["dimensions"] if len(set(e["dimensions"])) > 1 else listed(e["matrices"])
        are_numbers = all(isinstance(size, int) for size in sizes)
        return are_numbers and len(sizes) >= 4 and max(sizes) >= 3 * min(sizes)

    def varies_one_thing(e: Any) -> bool:
        return len(set(e["dimensions"])) == 1 or len(set(listed(e["matrices"]))) == 1

    experiments = config["experiments"].items()
    return [n for n, e in experiments if e["repeats"] > 1 and is_wide(e) and varies_one_thing(e)][
        :3
    ]

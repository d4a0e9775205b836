"""Which experiments a figure or a table shows: those that name it under `figure` or `table`.

A config may have no such key at all. The experiments are then chosen by their content.
"""

from typing import Any

from bures_bench._plan.reading import Config, listed
from bures_bench.problems.ensembles import sides

SDPS = ("sdp", "sdp_direct", "qics", "sdp_printed", "qics_printed")
PRINTED_SDPS = ("sdp_printed", "qics_printed")
# The sizes of the paper's first figure.
PAPER_SIZES = {"entropy": (2, 3, 4, 5, 6, 7), "coherence": (4, 12, 20, 28, 36)}


def declared(config: Config, key: str, value: str) -> list[str] | None:
    """None if no experiment has the key."""
    values = {name: e[key] for name, e in config["experiments"].items() if key in e}
    return [name for name in values if values[name] == value] if values else None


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


def runtime_panels(config: Config) -> dict[str, list[str]]:
    """The experiments of each panel of Figure 1."""
    panels = {}
    for panel, problem in zip("ab", PAPER_SIZES, strict=True):
        names = declared(config, "figure", f"1{panel}")
        panels[panel] = _largest_with_printed(plain(config, problem)) if names is None else names
    return {panel: names for panel, names in panels.items() if names}


def runtime_table(config: Config) -> str | None:
    """The experiment of Tables 1 and 2."""
    return _one(config, "barycenters", _with_gradient_methods(config, several_ensembles=False))


def ensembles(config: Config) -> str | None:
    return _one(config, "ensembles", _with_gradient_methods(config, several_ensembles=True))


def large_case(config: Config) -> str | None:
    sizes = {
        name: max(min(sides(size)) for size in e["dimensions"])
        for name, e in plain(config, "entropy").items()
        if "fixed_point" in e["solvers"] and set(SDPS) & set(e["solvers"])
    }
    large = [name for name, size in sizes.items() if size > max(PAPER_SIZES["entropy"])]
    return _one(config, "large_case", max(large, key=sizes.__getitem__, default=None))


def size_sweeps(config: Config) -> list[str]:
    """The experiments of the figure `scaling`."""

    def varies_one_size_widely(e: Any) -> bool:
        is_by_count = len(set(e["dimensions"])) <= 1
        sizes = listed(e["matrices"]) if is_by_count else e["dimensions"]
        is_wide = all(isinstance(size, int) for size in sizes) and max(sizes) >= 3 * min(sizes)
        return is_wide and len(sizes) >= 4 and (is_by_count or len({*listed(e["matrices"])}) == 1)

    if (names := declared(config, "figure", "scaling")) is not None:
        return names
    experiments = config["experiments"].items()
    return [name for name, e in experiments if e["repeats"] > 1 and varies_one_size_widely(e)][:3]


def _one(config: Config, table: str, by_content: str | None) -> str | None:
    names = declared(config, "table", table)
    return by_content if names is None else next(iter(names), None)


def _largest(experiments: dict[str, Any]) -> str | None:
    def size(name: str) -> tuple[bool, int, bool]:
        e = experiments[name]
        solvers = e["solvers"]
        return "fixed_point" in solvers, len(e["dimensions"]) * e["samples"], "sdp" in solvers

    return max(experiments, key=size, default=None)


def _largest_with_printed(experiments: dict[str, Any]) -> list[str]:
    """The printed SDP is too slow for as many states, so it may have an experiment of its own."""
    if (name := _largest(experiments)) is None:
        return []
    own, shared = experiments.pop(name), ("dimensions", "ensemble", "threads")
    return [name] + [
        other
        for other, e in experiments.items()
        if set(PRINTED_SDPS) & set(e["solvers"]) and all(e[key] == own[key] for key in shared)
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

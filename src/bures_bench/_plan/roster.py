"""The solvers that a config can name: ours, and the user's own."""

from dataclasses import dataclass
from pathlib import Path

from bures_bench._plan.sources import constants
from bures_bench._problems.kinds import PROBLEMS

BUILT_IN = sorted(path.stem for path in (Path(__file__).parents[1] / "_solvers").glob("[!_]*.py"))


@dataclass(frozen=True)
class Solver:
    name: str
    module: str
    function: str = "solve"
    problems: tuple[str, ...] = tuple(PROBLEMS)
    peer: str | None = None
    compiles: bool = False
    models: bool = False
    reads: tuple[str, ...] = ()


def find_solver(name: str, custom: dict[str, str]) -> Solver:
    """`custom` maps the user's names to `module:function`."""
    if name in custom:
        module, _, function = custom[name].partition(":")
        return Solver(name, module, function)
    module = f"bures_bench._solvers.{name}"
    given = constants(module)
    problems = given.get("PROBLEMS", tuple(PROBLEMS))
    return Solver(
        name,
        module,
        "solve",
        problems,
        given.get("PEER"),
        given.get("COMPILES", False),
        given.get("MODELS", False),
        given.get("READS", ()),
    )

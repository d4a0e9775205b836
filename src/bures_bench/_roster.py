"""The solvers that a config can name: ours, and the user's own."""

from dataclasses import dataclass
from pathlib import Path

from bures_bench._problems import PROBLEMS
from bures_bench._sources import constants

BUILT_IN = sorted(path.stem for path in (Path(__file__).parent / "_solvers").glob("[!_]*.py"))


@dataclass(frozen=True)
class Solver:
    name: str
    module: str
    function: str = "solve"
    problems: tuple[str, ...] = tuple(PROBLEMS)
    peer: str | None = None
    compiles: bool = False


def find_solver(name: str, custom: dict[str, str]) -> Solver:
    """`custom` maps the user's names to `module:function`."""
    if name in custom:
        module, _, function = custom[name].partition(":")
        return Solver(name, module, function)
    module = f"bures_bench._solvers.{name}"
    given = constants(module)
    problems = given.get("PROBLEMS", tuple(PROBLEMS))
    return Solver(name, module, "solve", problems, given.get("PEER"), given.get("COMPILES", False))

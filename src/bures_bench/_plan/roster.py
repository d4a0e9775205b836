"""The solvers that a config can name: the files of `paper/` and `rivals/`, and the user's own."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from bures_bench._plan.sources import constants
from bures_bench._run.job import Solver
from bures_bench.problems import PROBLEMS


def _built_in() -> dict[str, dict[str, Solver]]:
    solvers: dict[str, dict[str, Solver]] = defaultdict(dict)
    for folder in "paper", "rivals":
        for path in sorted((Path(__file__).parents[1] / folder).glob("[!_.]*.py")):
            given = constants(path)
            problems = PROBLEMS if given.get("PROBLEMS") == "all" else given.get("PROBLEMS", ())
            traits = {
                k.lower(): given[k] for k in {"PEER", "COMPILES", "MODELS", "READS"} & {*given}
            }
            for name, function in given.get("SOLVERS", {path.stem: "solve"}).items():
                solver = Solver(name, f"bures_bench.{folder}.{path.stem}", function, **traits)
                solvers[name] |= dict.fromkeys(problems, solver)
    return {name: own for name, own in sorted(solvers.items()) if own}


BUILT_IN = _built_in()  # By name and problem.


def find_solver(name: str, problem: str, custom: dict[str, Any]) -> Solver | None:
    """None if it does not solve the problem. `custom` is the config's `custom_solvers`."""
    if name not in custom:
        return BUILT_IN.get(name, {}).get(problem)
    if isinstance(custom[name], dict):
        return Solver(name, command=custom[name])
    module, _, function = custom[name].partition(":")
    return Solver(name, module, function, reads=("solver", "tolerance", "options"))

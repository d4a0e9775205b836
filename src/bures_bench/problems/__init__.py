"""The problems, one in each file: its instances, the score of an answer, and its labels.

A file that defines `PROBLEM` adds a problem of the file's name. `ensembles/` draws the states.
"""

import importlib
from pathlib import Path

from bures_bench.problems._problem import Problem

__all__ = ["PROBLEMS", "Problem"]

PROBLEMS: dict[str, Problem] = {
    path.stem: importlib.import_module(f"{__name__}.{path.stem}").PROBLEM
    for path in sorted(Path(__file__).parent.glob("[!_.]*.py"))
}

"""The Schur-reduced SDP as the paper prints it."""

from typing import Any

from bures_bench._problems.grid import tunable
from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _cvxpy

PROBLEMS = ("coherence", "entropy", "asymmetry", "barycenter")
MODELS = True
READS = ("solver", "tolerance", "options")


@tunable(_cvxpy.grid)
def solve(instance: Instance, **options: Any) -> Answer:
    return _cvxpy.solve(instance, _cvxpy.printed, options)

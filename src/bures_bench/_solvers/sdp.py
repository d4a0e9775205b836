"""The SDP as a CVXPY model: Schur-reduced and whitened."""

from typing import Any

from bures_bench._problems.grid import tunable
from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _cvxpy

PROBLEMS = (
    "coherence",
    "entropy",
    "asymmetry",
    "barycenter",
    "channel",
    "min_entropy",
    "discrimination",
    "recovery",
)
MODELS = True
READS = ("solver", "tolerance", "options")


@tunable(_cvxpy.grid)
def solve(instance: Instance, **options: Any) -> Answer:
    return _cvxpy.solve(instance, _cvxpy.whitened, options)

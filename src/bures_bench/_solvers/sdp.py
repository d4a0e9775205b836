"""The SDP as a CVXPY model: Schur-reduced and whitened."""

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
)
MODELS = True
READS = ("solver", "tolerance", "options")


def solve(instance: Instance) -> Answer:
    return _cvxpy.solve(instance, _cvxpy.whitened)

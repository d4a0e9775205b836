"""The Schur-reduced SDP as the paper prints it."""

from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _cvxpy

PROBLEMS = ("coherence", "entropy", "asymmetry", "barycenter")
MODELS = True
READS = ("solver", "tolerance", "options")


def solve(instance: Instance) -> Answer:
    return _cvxpy.solve(instance, _cvxpy.printed)

"""The Schur-reduced SDP as the paper prints it."""

from bures_bench._instance import Answer, Instance
from bures_bench._methods import semidefinite

PROBLEMS = ("coherence", "entropy", "asymmetry", "barycenter")


def solve(instance: Instance) -> Answer:
    return semidefinite.solve(instance, semidefinite.printed)

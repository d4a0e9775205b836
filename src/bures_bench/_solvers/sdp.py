"""The SDP at its best: Schur-reduced and whitened."""

from bures_bench._instance import Answer, Instance
from bures_bench._methods import semidefinite

PROBLEMS = (
    "coherence",
    "entropy",
    "asymmetry",
    "barycenter",
    "channel",
    "min_entropy",
    "discrimination",
)


def solve(instance: Instance) -> Answer:
    return semidefinite.solve(instance, semidefinite.whitened)

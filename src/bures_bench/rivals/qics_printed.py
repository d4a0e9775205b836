"""The SDP as the paper prints it, by an interior-point solver as in the paper."""

from bures_bench._solving.instance import Answer, Instance
from bures_bench.rivals import _interior

PROBLEMS = ("coherence", "entropy", "asymmetry", "barycenter")
PEER = "qics"
COMPILES = True
MODELS = True
READS = ("tolerance",)


def solve(instance: Instance) -> Answer:
    return _interior.solve(instance, whitened=False)

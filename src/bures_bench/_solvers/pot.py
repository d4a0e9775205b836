"""POT's default barycenter iteration."""

import numpy as np
from ot.gaussian import bures_barycenter_fixpoint

from bures_bench._instance import Answer, Instance

PROBLEMS = ("barycenter",)
PEER = "ot"


def solve(instance: Instance) -> Answer:
    # Its tolerance is absolute, and its error is about twice the last step: this gives 1e-7.
    eps = 4e-8 * np.linalg.norm(instance.data[:100].mean(axis=0))
    matrix, log = bures_barycenter_fixpoint(instance.data, instance.weights, eps=eps, log=True)
    return Answer(
        matrix, log["num_iter"] + 1, note="" if log["final_diff"] <= eps else "no convergence"
    )

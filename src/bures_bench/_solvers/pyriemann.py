"""pyRiemann's Wasserstein mean."""

import numpy as np
from pyriemann.geometry.mean import mean_wasserstein

from bures_bench._instance import Answer, Instance

PROBLEMS = ("barycenter",)
PEER = "pyriemann"


def solve(instance: Instance) -> Answer:
    # Its tolerance is absolute, and bounds the last step, which exceeds the error that is left.
    tol = 3e-7 * np.linalg.norm(instance.data[:100].mean(axis=0))
    return Answer(
        mean_wasserstein(instance.data, tol=tol, maxiter=1000, sample_weight=instance.weights)
    )

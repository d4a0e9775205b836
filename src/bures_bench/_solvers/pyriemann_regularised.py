"""pyRiemann as its error message advises: with the least multiple of I that lets it run."""

from dataclasses import replace

import numpy as np

from bures_bench._problems.instance import Answer, Instance
from bures_bench._problems.matrices import trace
from bures_bench._run.modelling import Stopwatch
from bures_bench._solvers import pyriemann

PROBLEMS = ("barycenter",)
PEER = "pyriemann"


def solve(instance: Instance) -> Answer:
    stopwatch, size = Stopwatch(), instance.data.shape[-1]
    identity = np.eye(size) * trace(instance.data).mean() / size
    for share in 10.0 ** np.arange(-12, -1):
        regularised = replace(instance, data=instance.data + share * identity)
        try:
            with stopwatch:
                matrix = pyriemann.solve(regularised).matrix
        except ValueError:
            continue
        if matrix is not None and np.isfinite(matrix).all():
            note = f"with {share:g} of the mean eigenvalue added"
            return Answer(matrix, None, stopwatch.modelling(), note=note)
    raise ValueError("it fails even with a hundredth of the mean eigenvalue added")

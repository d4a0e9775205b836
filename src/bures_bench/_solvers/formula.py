"""Two lines of NumPy, unchecked: a Cholesky factor and `eigvalsh`."""

import numpy as np

from bures_bench._problems.instance import Answer, Instance

PROBLEMS = ("fidelity", "distance", "pairwise")


def solve(instance: Instance) -> Answer:
    stack = instance.data
    a, b = (stack[:, None], stack) if instance.problem == "pairwise" else stack
    factor = np.linalg.cholesky(a)
    root = np.sqrt(np.linalg.eigvalsh(factor.conj().mT @ b @ factor).clip(0)).sum(axis=-1)
    if instance.problem == "fidelity":
        return Answer(None, value=root**2)
    traces = a.trace(axis1=-2, axis2=-1).real + b.trace(axis1=-2, axis2=-1).real
    return Answer(None, value=np.sqrt(np.maximum(traces - 2 * root, 0)))

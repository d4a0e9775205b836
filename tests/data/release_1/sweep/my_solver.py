# my_solver.py
import numpy as np

from bures_bench import Answer


def solve(instance):
    """The plain iteration for the fidelity of coherence."""
    factor = np.linalg.cholesky(instance.data)
    root = np.ones(len(factor))
    for step in range(1, 1001):
        left, _, right = np.linalg.svd(root[:, None] * factor)
        root, previous = np.vecdot(left @ right, factor).real, root
        if np.linalg.norm(root - previous) < 1e-8:
            break
    return Answer(np.diag(root**2), iterations=step)

import numpy as np

from bures_bench import Answer, tunable


@tunable({"steps": [2, 40]})
def solve(instance, steps=40):
    factor = np.linalg.cholesky(instance.data)
    root = np.ones(len(factor))
    for _ in range(steps):
        left, _, right = np.linalg.svd(root[:, None] * factor)
        root = np.vecdot(left @ right, factor).real
    return Answer(np.diag(root**2), iterations=steps)

"""Conditional entropies by the interior-point solver QICS."""

import time

import numpy as np
import qics
from qics.vectorize import lin_to_mat, mat_to_vec, vec_to_mat

from bures_bench._instance import Answer, Instance

PROBLEMS = ("entropy", "min_entropy", "renyi")
PEER = "qics"
COMPILES = True


def solve(instance: Instance) -> Answer:
    started = time.perf_counter()
    alpha = {"entropy": 0.5, "min_entropy": np.inf}.get(instance.problem, instance.alpha)
    if instance.factored or instance.data.ndim > 2 or alpha == 1 or 2 < alpha < np.inf:
        raise NotImplementedError("QICS takes one dense state, at orders from 0.5 to 2 but 1")
    model, is_complex = _model(instance, alpha), np.iscomplexobj(instance.data)
    modelling = time.perf_counter() - started
    result = qics.Solver(model, verbose=0).solve()
    size = instance.dims[1]
    entries = size**2 if is_complex else size * (size + 1) // 2
    sigma = vec_to_mat(result["x_opt"][:entries], iscomplex=is_complex, compact=True)
    note = "" if result["sol_status"] == "optimal" else result["sol_status"]
    return Answer(sigma, result["num_iter"], modelling, note=note)


def _model(instance: Instance, alpha: float) -> qics.Model:
    """The variables are σ_B and, for a finite order, a bound on the quasi-entropy."""
    (first, second), rho = instance.dims, instance.data
    is_complex, size = np.iscomplexobj(rho), len(rho)

    trace = mat_to_vec(np.eye(second, dtype=rho.dtype), compact=True)
    lift = lin_to_mat(
        lambda sigma: np.kron(np.eye(first), sigma), (second, size), is_complex, (True, False)
    )
    if alpha == np.inf:
        cone = qics.cones.PosSemidefinite(size, iscomplex=is_complex)
        return qics.Model(trace, G=-lift, h=-mat_to_vec(rho), cones=[cone])

    rows, entries = lift.shape
    g = np.zeros((1 + 2 * rows, entries + 1))
    g[0, -1], g[1 + rows :, :-1] = -1, -lift
    h = np.vstack([[[0.0]], mat_to_vec(rho), np.zeros((rows, 1))])
    objective, total = np.eye(entries + 1)[:, -1:], np.hstack([trace.T, [[0.0]]])
    cone = qics.cones.SandQuasiEntr(size, alpha, iscomplex=is_complex)
    return qics.Model(objective, A=total, b=np.ones((1, 1)), G=g, h=h, cones=[cone])

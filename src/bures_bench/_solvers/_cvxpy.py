"""The SDP for each problem, in CVXPY, with Watrous' fidelity SDP in either of two forms."""

from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np

from bures_bench._problems.instance import Answer, Array, Instance
from bures_bench._problems.kinds import noisy_code
from bures_bench._problems.matrices import adjoint, thin_factor, trace
from bures_bench._run.modelling import Stopwatch
from bures_bench._solvers import _scs
from bures_bench._solvers._forms import require_one_dense_problem, stacked_factor

# From R and an expression for σ of size d, an expression for √F and its constraint.
Form = Callable[[Array, Any], tuple[Any, Any]]
# The objective to maximise, the constraints, and a function that reads the answer.
Model = tuple[Any, list[Any], Callable[[], Array]]

_TOLERANCE_OPTIONS = {
    "SCS": ("eps_abs", "eps_rel"),
    "CLARABEL": ("tol_gap_abs", "tol_gap_rel", "tol_feas"),
    "CVXOPT": ("abstol", "reltol", "feastol"),
    "MOSEK": ("eps",),
}


def printed(matrix: Array, sigma: Any) -> tuple[Any, Any]:
    x = cp.Variable(matrix.shape, complex=sigma.is_complex() or np.iscomplexobj(matrix))
    return _real(cp.trace(x)), cp.bmat([[matrix, x], [x.H, sigma]]) >> 0


def whitened(matrix: Array, sigma: Any) -> tuple[Any, Any]:
    """X = A Z removes the conditioning of R from the cone, and d σ is of order one."""
    factor = thin_factor(matrix)
    size, rank = factor.shape
    z = cp.Variable((rank, size), complex=sigma.is_complex() or np.iscomplexobj(matrix))
    root = _real(cp.sum(cp.multiply(factor.T / np.sqrt(size), z)))
    return root, cp.bmat([[np.eye(rank), z], [z.H, size * sigma]]) >> 0


def grid(instance: Instance) -> list[dict[str, list[Any]]]:
    """What the config's `sdp.options` fixes is not tuned."""
    tuned = _scs.grid(instance, is_modelled=True) if instance.sdp["solver"] == "SCS" else [{}]
    fixed = {name: [value] for name, value in instance.sdp["options"].items()}
    return [part | fixed for part in tuned]


def solve(instance: Instance, form: Form, options: dict[str, Any]) -> Answer:
    stopwatch = Stopwatch()
    require_one_dense_problem(instance)
    objective, constraints, read = _MODELS[instance.problem](instance, form)
    problem, settings = cp.Problem(cp.Maximize(objective), constraints), instance.sdp
    names = _TOLERANCE_OPTIONS.get(settings["solver"], ())
    tolerances = dict.fromkeys(names, instance.tolerance or settings["tolerance"])
    options = tolerances | settings["options"] | options
    data, chain, inverse = problem.get_problem_data(settings["solver"], solver_opts=options)

    with stopwatch:
        raw = chain.solve_via_data(problem, data, solver_opts=options)

    problem.unpack_results(raw, chain, inverse)
    if problem.status not in cp.settings.SOLUTION_PRESENT:
        raise RuntimeError(f"CVXPY's status is {problem.status}")
    matrix, note = read(), "" if problem.status == cp.OPTIMAL else problem.status
    return Answer(matrix, problem.solver_stats.num_iters, stopwatch.modelling(), note=note)


def _real(expression: Any) -> Any:
    return cp.real(expression) if expression.is_complex() else expression


def _hermitian(size: int, like: Array) -> Any:
    is_complex = np.iscomplexobj(like) and size > 1
    return cp.Variable((size, size), hermitian=is_complex, symmetric=not is_complex)


def _coherence(instance: Instance, form: Form) -> Model:
    diagonal = cp.Variable(len(instance.data))
    root, cone = form(instance.data, cp.diag(diagonal))
    return root, [cone, cp.sum(diagonal) == 1], lambda: diagonal.value


def _invariant(instance: Instance, form: Form) -> Model:
    """The Schur reduction: one variable for each block of the symmetry."""
    symmetry, basis = instance.symmetry, instance.symmetry.basis
    rotated = adjoint(basis) @ instance.data @ basis
    blocks = [_hermitian(size, rotated) for _, size in symmetry.blocks]
    parts = [
        cp.kron(block, np.eye(n)) for block, (n, _) in zip(blocks, symmetry.blocks, strict=True)
    ]
    sigma = cp.bmat(
        [[a if a is b else np.zeros((a.shape[0], b.shape[0])) for b in parts] for a in parts]
    )
    root, cone = form(rotated, sigma)

    def read() -> Array:
        values = [block.value for block in blocks]
        return values[0] if instance.dims else symmetry.expand(values)

    return root, [cone, _real(cp.trace(sigma)) == 1], read


def _barycenter(instance: Instance, form: Form) -> Model:
    scale = instance.weights @ trace(instance.data)
    sigma = _hermitian(instance.data.shape[-1], instance.data)
    roots, cones = zip(*(form(matrix / scale, sigma) for matrix in instance.data), strict=True)
    mean = cp.hstack(roots) @ instance.weights
    return mean, [*cones, _real(cp.trace(sigma)) == 1], lambda: scale * mean.value**2 * sigma.value


def _channel(instance: Instance, form: Form) -> Model:
    sigma = _hermitian(instance.kraus.shape[-1], instance.kraus)
    factor, count = stacked_factor(instance), len(instance.kraus)
    root, cone = form(factor @ adjoint(factor), cp.kron(sigma, np.eye(count) / count))
    return root, [cone, _real(cp.trace(sigma)) == 1], lambda: sigma.value


def _min_entropy(instance: Instance, form: Form) -> Model:
    sigma = _hermitian(instance.dims[1], instance.data)
    above = cp.kron(np.eye(instance.dims[0]), sigma) - len(instance.data) * instance.data >> 0
    return -_real(cp.trace(sigma)), [above], lambda: sigma.value


def _discrimination(instance: Instance, form: Form) -> Model:
    size = instance.data.shape[-1]
    effects = [_hermitian(size, instance.data) for _ in instance.data]
    gains = size * instance.weights[:, None, None] * instance.data.mT
    success = sum(_real(cp.sum(cp.multiply(g, e))) for g, e in zip(gains, effects, strict=True))
    constraints = [sum(effects) == np.eye(size), *(effect >> 0 for effect in effects)]
    return success, constraints, lambda: np.array([effect.value for effect in effects])


def _recovery(instance: Instance, form: Form) -> Model:
    """The usual model: a Choi matrix whose marginal is the identity."""
    (size, width), gain = instance.data.shape, noisy_code(instance)
    choi = _hermitian(size * width, gain)
    marginal = sum(choi[n * size : (n + 1) * size, n * size : (n + 1) * size] for n in range(width))
    fidelity = _real(cp.sum(cp.multiply(gain.T, choi)))
    return fidelity, [choi >> 0, marginal == np.eye(size)], lambda: choi.value


_MODELS: dict[str, Callable[[Instance, Form], Model]] = {
    "coherence": _coherence,
    "entropy": _invariant,
    "asymmetry": _invariant,
    "barycenter": _barycenter,
    "channel": _channel,
    "min_entropy": _min_entropy,
    "discrimination": _discrimination,
    "recovery": _recovery,
}

"""Reference values by unreduced SDPs, which use nothing from the library."""

import cvxpy as cp
import numpy as np
from samples import dagger


def _solve(objective, constraints):
    problem = cp.Problem(objective, constraints)
    problem.solve(solver="SCS", eps=1e-10, max_iters=200_000)
    assert problem.status == "optimal"
    return problem.value


def _root_fidelity(rho, sigma):
    """Watrous' SDP on the support of rho, where it is strictly feasible."""
    values, vectors = np.linalg.eigh(rho)
    kept = values > 1e-13 * values[-1]
    factor = vectors[:, kept] * np.sqrt(values[kept])
    z = cp.Variable(factor.T.shape, complex=True)
    return cp.real(cp.trace(factor @ z)), cp.bmat([[np.eye(kept.sum()), z], [z.H, sigma]]) >> 0


def _state(size):
    sigma = cp.Variable((size, size), hermitian=True)
    return sigma, [sigma >> 0, cp.real(cp.trace(sigma)) == 1]


def best_fidelity(rho, size, output):
    """max F(rho, output(sigma)) over states of that size."""
    sigma, constraints = _state(size)
    root, cone = _root_fidelity(rho, output(sigma))
    return _solve(cp.Maximize(root), [*constraints, cone]) ** 2


def asymmetry(rho, generators):
    sigma, constraints = _state(len(rho))
    constraints += [g @ sigma == sigma @ g for g in generators]
    root, cone = _root_fidelity(rho, sigma)
    return _solve(cp.Maximize(root), [*constraints, cone]) ** 2


def separability(rho):
    """For two qubits, where a positive partial transpose means separable."""
    sigma, constraints = _state(4)
    root, cone = _root_fidelity(rho, sigma)
    return (
        _solve(cp.Maximize(root), [*constraints, cone, cp.partial_transpose(sigma, (2, 2)) >> 0])
        ** 2
    )


def mean_root_fidelity(matrices, weights):
    sigma, constraints = _state(len(matrices[0]))
    roots, cones = zip(*(_root_fidelity(matrix, sigma) for matrix in matrices), strict=True)
    return _solve(cp.Maximize(cp.hstack(roots) @ np.asarray(weights)), [*constraints, *cones])


def min_entropy(rho, dims):
    sigma = cp.Variable((dims[1], dims[1]), hermitian=True)
    above = cp.kron(np.eye(dims[0]), sigma) - rho >> 0
    return -np.log2(_solve(cp.Minimize(cp.real(cp.trace(sigma))), [above]))


def success_probability(states, priors):
    dual = cp.Variable(states[0].shape, hermitian=True)
    above = [dual - p * rho >> 0 for p, rho in zip(priors, states, strict=True)]
    return _solve(cp.Minimize(cp.real(cp.trace(dual))), above)


def through(kraus):
    return lambda sigma: sum(k @ sigma @ dagger(k) for k in kraus)

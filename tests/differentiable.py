"""Functions of plain arrays to differentiate, for either library's wrappers `b`."""

import numpy as np
from samples import dagger, gaussian, state

import bures

KRAUS = np.linalg.qr(gaussian(np.random.default_rng(0), 6, 2))[0].reshape(2, 3, 2)


def gram(x):
    return x @ x.conj().mT


def unit(x):
    return x / ((x.conj() * x).real.sum((-2, -1)) ** 0.5)[..., None, None]


def cases(rng, real):
    """By name: the function, and its arguments."""

    def draw(*shape):
        return gaussian(rng, *shape, real=real)

    def definite(*batch, size=3):
        return gram(draw(*batch, size, 2 * size)) / size

    def rho(size, *batch):
        return (state(rng, size, batch=batch, real=real) + np.eye(size) / size) / 2

    def isometry(*shape):
        return np.linalg.qr(draw(*shape))[0]

    kind = float if real else complex
    one, basis = np.eye(3, dtype=kind), np.linalg.qr(draw(3, 3))[0]
    repeated = (basis * [1, 1, 2]) @ dagger(basis)
    same, weights = definite(), np.array([1.0, 2, 3])
    factor, blocks = bures.Factor, bures.BlockDiagonal([1, 2])
    return {
        "fidelity": (lambda b, x, y: b.fidelity(x, y), [definite(2, 1), definite(2)]),
        "fidelity at the identity": (lambda b, x, y: b.fidelity(x, y), [one, 2 * one]),
        "fidelity of pure states": (
            lambda b, x, y: b.fidelity(gram(x), gram(y)),
            [draw(3, 1), draw(3, 1)],
        ),
        "fidelity of factors": (
            lambda b, x, y: b.fidelity(factor(x), factor(y)),
            [draw(3, 2), draw(3, 5)],
        ),
        "distance": (lambda b, x, y: b.distance(x, y), [repeated, one]),
        "distance to a singular matrix": (
            lambda b, x, y: b.distance(x, gram(y)),
            [definite(), draw(3, 2)],
        ),
        "squared distance of equals": (lambda b, x, y: b.distance(x, y) ** 2, [same, same.copy()]),
        "gaussian distance": (
            lambda b, *x: b.gaussian_distance(*x),
            [rng.standard_normal((2, 3)), definite(), rng.standard_normal(3), repeated],
        ),
        "project": (lambda b, x: b.project(x, blocks).value, [definite(2)]),
        "project at the identity": (lambda b, x: b.project(x, blocks).value, [one]),
        "project a factor": (lambda b, x: b.project(factor(x), blocks).upper, [draw(3, 2)]),
        "barycenter's value": (lambda b, x, w: b.barycenter(x, w).value, [definite(2, 3), weights]),
        "barycenter's matrix": (
            lambda b, x, w: b.barycenter(x, w, tol=1e-13).matrix,
            [definite(3, size=2), np.array([weights, weights[::-1]])],
        ),
        "barycenter of identities": (
            lambda b, x, y: b.barycenter([x, y], tol=1e-13).matrix,
            [one, repeated],
        ),
        "barycenter of pure states": (
            lambda b, x, w: b.barycenter(gram(x), w, tol=1e-13).matrix,
            [1 + 0.3 * draw(3, 3, 1), weights],
        ),
        "barycenter of factors": (
            lambda b, x: b.barycenter(factor(x), tol=1e-13).matrix,
            [draw(3, 2, 3)],
        ),
        "coherence": (lambda b, x: b.quantum.fidelity_of_coherence(x).value, [rho(3, 2)]),
        "coherence of a ket": (
            lambda b, x: b.quantum.guessing_probability(unit(x)[:, 0]).value,
            [draw(3, 1)],
        ),
        "asymmetry": (
            lambda b, x: (
                b.quantum.fidelity_of_asymmetry(factor(unit(x)), bures.Permutations(2, 2)).value
            ),
            [draw(4, 2)],
        ),
        "entanglement": (
            lambda b, x: b.quantum.geometric_entanglement(gram(unit(x)), (2, 2)).value,
            [draw(4, 2)],
        ),
        "max-entropy": (lambda b, x: b.quantum.max_conditional_entropy(x, (2, 2)).value, [rho(4)]),
        "max-entropy of a part": (
            lambda b, x: b.quantum.max_conditional_entropy(unit(x), (2, 2, 3), of=2, given=0).value,
            [draw(2, 12, 1)],
        ),
        "min-entropy": (
            lambda b, x: b.quantum.min_conditional_entropy(x, (2, 2), tol=1e-13).value,
            [rho(4, 2)],
        ),
        "flat min-entropy of a part": (
            lambda b, x: (
                b.quantum.min_conditional_entropy(
                    factor(unit(x)), (4, 2, 2), of=1, given=0, tol=1e-13
                ).value
            ),
            [
                np.eye(16, 8)[::-1].reshape(2, 4, 2, 8).transpose(1, 2, 0, 3).reshape(16, 8)
                + draw(16, 8) / 30
            ],
        ),
        **{
            f"mutual information of order {alpha}": (
                lambda b, x, alpha=alpha: (
                    b.quantum.renyi_mutual_information(x, (2, 2), alpha, tol=1e-13).value
                ),
                [rho(4)],
            )
            for alpha in (0.5, 1, 2)
        },
        "mutual information of a ket's parts": (
            lambda b, x: (
                b.quantum.renyi_mutual_information(
                    unit(x), (3, 2, 1), 0.7, of=0, given=1, tol=1e-13
                ).value
            ),
            [draw(2, 6, 1)],
        ),
        "Renyi entropy": (
            lambda b, x: (
                b.quantum.renyi_conditional_entropy(
                    unit(x), (2, 3, 2), 3, of=2, given=1, tol=1e-13
                ).value
            ),
            [draw(12, 1)],
        ),
        "Renyi asymmetry": (
            lambda b, x: b.quantum.renyi_asymmetry(x, blocks, 0.8, tol=1e-13).value,
            [rho(3)],
        ),
        "a ket beside a matrix and a constant": (
            lambda b, x, y: b.barycenter([unit(x), y, same], tol=1e-13).matrix,
            [draw(3, 1), definite()],
        ),
        "states in three forms": (
            lambda b, x, y, z: b.quantum.mean_state([unit(x)[:, 0], factor(unit(y)), z]).value,
            [draw(3, 1), draw(3, 2), rho(3)],
        ),
        "a factor of single numbers": (
            lambda b, x: b.distance(
                factor([[x[0], 0.5], [1, x[1]]]), [[x[0] * x[0].conj() + 1, 1], [1, 2]]
            ),
            [draw(2)],
        ),
        "recovery": (
            lambda b, v, k: b.quantum.optimal_recovery(v, k, tol=1e-13).infidelity,
            [isometry(4, 2), isometry(2, 6, 2).reshape(2, 3, 2, 2)],
        ),
        "recovery of words, with a channel for each subsystem": (
            lambda b, v, j, k: (
                b.quantum.optimal_recovery([v[:, 0], v[:, 1]], [j, k], tol=1e-13).value
            ),
            [isometry(6, 2), isometry(6, 2).reshape(2, 3, 2), isometry(4, 3).reshape(2, 2, 3)],
        ),
        "precompensate": (lambda b, x: b.quantum.precompensate(x, KRAUS).value, [rho(3)]),
        "mean state": (lambda b, x, p: b.quantum.mean_state(x, p).value, [rho(2, 3), weights]),
        "discriminate": (
            lambda b, x, p: b.quantum.discriminate(unit(x)[..., 0], p, tol=1e-12).value,
            [draw(3, 3, 1), weights],
        ),
    }


NAMES = list(cases(np.random.default_rng(0), True))

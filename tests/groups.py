"""Groups by generators, with their blocks (irrep dimension, multiplicity) from theory."""

from functools import reduce

import numpy as np

X, Y, Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def collective(single, count):
    return sum(
        reduce(np.kron, [single if site == i else np.eye(2) for site in range(count)])
        for i in range(count)
    )


def shift(size):
    return np.roll(np.eye(size), 1, axis=0)


def qubit_permutation(order):
    return np.eye(2 ** len(order))[
        np.arange(2 ** len(order)).reshape([2] * len(order)).transpose(order).ravel()
    ]


CLOCK = np.diag(np.exp(2j * np.pi * np.arange(3) / 3))
GROUPS = {
    "cyclic": ([shift(5)], [(1, 1)] * 5),
    "dihedral": ([shift(6), np.eye(6)[::-1]], [(1, 1), (1, 1), (2, 1), (2, 1)]),
    "permutations": (
        [qubit_permutation([1, 0, 2]), qubit_permutation([1, 2, 0])],
        [(1, 4), (2, 2)],
    ),
    "projective": ([np.kron(shift(3), np.eye(2)), np.kron(CLOCK, np.eye(2))], [(3, 2)]),
    "quaternion": ([np.kron(1j * X, np.eye(3)), np.kron(1j * Z, np.eye(3))], [(2, 3)]),
    "spin": ([collective(p, 3) for p in (X, Y, Z)], [(2, 2), (4, 1)]),
    "time": ([collective(Z, 3)], [(1, 1), (1, 1), (1, 3), (1, 3)]),
}

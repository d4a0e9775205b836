"""Codes on qubits, random or standard, under amplitude damping."""

from functools import reduce

import numpy as np

from bures import quantum
from bures_bench._problems.families import Drawn, Request
from bures_bench._problems.instance import Array
from bures_bench._problems.matrices import isometry

_PAULIS = {"I": np.eye(2), "X": np.array([[0.0, 1], [1, 0]]), "Z": np.diag([1.0, -1])}

# By the number of qubits: the repetition code, that of Leung and others, the five-qubit code,
# Steane's and Shor's.
STABILISERS = {
    3: "ZZI IZZ",
    4: "XXXX ZZII IIZZ",
    5: "XZZXI IXZZX XIXZZ ZXIXZ",
    7: "IIIXXXX IXXIIXX XIXIXIX IIIZZZZ IZZIIZZ ZIZIZIZ",
    9: "ZZIIIIIII IZZIIIIII IIIZZIIII IIIIZZIII IIIIIIZZI IIIIIIIZZ XXXXXXIII IIIXXXXXX",
}
CODES = ("random_code", "real_code", "standard_code")


def draw_code(ensemble: str, r: Request) -> Drawn:
    if ensemble == "standard_code":
        code = standard_code(r.size.bit_length() - 1)
    elif ensemble == "real_code":
        code = np.linalg.qr(r.rng.standard_normal((r.size, r.rank)))[0]
    else:
        code = isometry(r.rng, r.size, r.rank)
    return Drawn(code, {"kraus": quantum.amplitude_damping_channel(r.noise)})


def standard_code(qubits: int) -> Array:
    """Two orthonormal words that the stabilisers fix, each with few basis kets."""
    projector = np.eye(2**qubits)
    for paulis in STABILISERS[qubits].split():
        projector = (projector + reduce(np.kron, [_PAULIS[p] for p in paulis]) @ projector) / 2
    words = []
    for _ in range(2):
        column = projector[:, projector.diagonal().argmax()]
        words.append(word := column / np.linalg.norm(column))
        projector = projector - np.outer(word, word)
    return np.stack(words, axis=1)

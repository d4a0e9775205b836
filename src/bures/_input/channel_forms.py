"""The matrices that stand for a channel, and their conversion to and from its Choi matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from bures._arrays import Array, adjoint

FORMS = ("kraus", "choi", "chi", "transfer", "superoperator")

_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


@dataclass(frozen=True, eq=False)
class Channel:
    """An array, together with the form in which it describes a map Λ from size d to size e.

    It can stand wherever a channel can. A plain array is read as Kraus operators. Below, the P_i
    are the products of I, X, Y and Z in `np.kron` order.

    Attributes:
        array: Leading axes are a batch.
        form: One of these::

            "kraus"          (m, e, d)     Λ(ρ) = Σ K ρ K†
            "choi"           (d e, d e)    Σ |i⟩⟨j| ⊗ Λ(|i⟩⟨j|), of trace d
            "chi"            (d², d²)      Λ(ρ) = Σ χ_ij P_i ρ P_j, of trace 1
            "transfer"       (e², d²)      Tr P_i Λ(P_j) / √(d e), the Pauli transfer matrix
            "superoperator"  (e², d²)      Takes the stacked columns of ρ to those of Λ(ρ)

        dims: (d, e), for a Choi matrix with d ≠ e.

    Examples:
        >>> dephasing = bures.quantum.Channel(np.diag([1, 0.8, 0.8, 1]), "transfer")
        >>> round(bures.quantum.process_fidelity(dephasing), 9)
        0.9
    """

    array: Any
    form: str = "kraus"
    dims: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if self.form not in FORMS:
            raise ValueError(f"form must be one of {', '.join(FORMS)}, not {self.form!r}")


def sizes_of(shape: tuple[int, ...], form: str, dims: Any, name: str) -> tuple[int, int]:
    """Of the input and the output, for a matrix of any form but Kraus operators."""
    rows, columns = shape[-2:] if len(shape) > 1 else (0, 0)
    into, out = dims or (math.isqrt(columns), math.isqrt(rows))
    wanted = (into * out,) * 2 if form in ("choi", "chi") else (out**2, into**2)
    if (rows, columns) != wanted or not rows or (form == "chi" and into != out):
        sizes = f"for dims {tuple(dims)}" if dims else "with equal sizes; give dims if they differ"
        raise ValueError(f"{name} has shape {shape}, so it is not a {form} matrix {sizes}")
    if form in ("chi", "transfer") and (into.bit_count(), out.bit_count()) != (1, 1):
        raise ValueError(f"{name} is a {form} matrix, so its size must be a power of 4")
    return into, out


def to_choi(matrix: Array, form: str, into: int, out: int) -> Array:
    if form == "choi":
        return matrix
    if form == "chi":
        return _paulis(into) @ matrix @ adjoint(_paulis(into))
    if form == "transfer":
        matrix = _paulis(out) @ matrix @ adjoint(_paulis(into)) / math.sqrt(into * out)
    batch = matrix.shape[:-2]
    entries = matrix.reshape(*batch, out, out, into, into).swapaxes(-4, -1)
    return entries.reshape(*batch, into * out, into * out)


def pull_back(gradient: Array, form: str, into: int, out: int) -> Array:
    """The adjoint of `to_choi`: from a gradient in the Choi matrix to that in the given one."""
    if form == "choi":
        return gradient
    if form == "chi":
        return adjoint(_paulis(into)) @ gradient @ _paulis(into)
    batch = gradient.shape[:-2]
    entries = gradient.reshape(*batch, into, out, into, out).swapaxes(-4, -1)
    matrix = entries.reshape(*batch, out**2, into**2)
    if form == "transfer":
        return adjoint(_paulis(out)) @ matrix @ _paulis(into) / math.sqrt(into * out)
    return matrix


def as_columns(kraus: Array) -> Array:
    """A with the Choi matrix A A†."""
    *batch, count, out, into = kraus.shape
    return kraus.swapaxes(-3, -1).reshape(*batch, into * out, count)


def from_columns(columns: Array, into: int) -> Array:
    *batch, size, count = columns.shape
    return columns.reshape(*batch, into, size // into, count).swapaxes(-3, -1)


@lru_cache(4)
def _paulis(size: int) -> Array:
    """Each column has the stacked columns of one P_i."""
    return as_columns(reduce(np.kron, [_PAULIS] * (size.bit_length() - 1), np.ones((1, 1, 1))))

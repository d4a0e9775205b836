"""Finding the block structure of the algebra that some matrices generate.

The algebra is ⊕ I_m ⊗ M_n. A generic Hermitian element of it has n eigenspaces of dimension m in
each block, and the generators link the eigenspaces of one block by multiples of unitaries. So:
draw an element, group and align its eigenspaces, and verify that the generators take the block
form in that basis. An element that was not generic fails the verification, and the next one is a
polynomial of higher degree.
"""

import math
from typing import NamedTuple

import numpy as np

from bures._arrays import TINY, Array, adjoint, hermitian_part
from bures._symmetry.layout import Block

MARGIN = 100  # Differences between the noise and this multiple of it are ambiguous.
_DEGREES = (1, 1, 2, 3, 4, 6, 8, 8, 12, 12, 16, 24, 32, 48, 64)


class _Levels(NamedTuple):
    """The eigenspaces of an element."""

    vectors: Array
    starts: Array
    sizes: Array
    spread: float  # The largest difference between eigenvalues that were taken as equal.
    coupling_error: Array  # For each pair of eigenspaces, by how much round-off can couple them.


def decompose(generators: Array, noise: float) -> tuple[list[Block], Array]:
    """The blocks of the commutant and the basis that shows them."""
    size = generators.shape[-1]
    parts = _hermitian_parts(generators, noise)
    if not len(parts):
        return [Block(1, size)], np.eye(size)
    rng = np.random.default_rng(0)
    for degree in _DEGREES:
        level_noise = noise * math.sqrt(degree)
        levels = _levels(_random_element(parts, degree, rng), level_noise)
        grouping = _group_and_align(parts, levels)
        if grouping is None:
            continue
        groups, vectors = grouping
        defects = _defects(parts, levels, groups, vectors)
        error_ratio = max((defects / levels.coupling_error).max(), levels.spread / level_noise)
        if 1 < error_ratio <= MARGIN and (defects <= MARGIN * level_noise).all():
            raise _ambiguous(f"a difference of {max(defects.max(), levels.spread):.1e}", noise)
        if error_ratio > 1:
            continue
        if defects.max() > MARGIN * level_noise:
            vectors = _regrow(parts, levels, groups, vectors)
            defects = _defects(parts, levels, groups, vectors)
        if defects.max() <= MARGIN * level_noise:
            return _assemble(levels, groups, vectors)
    raise _ambiguous("levels or couplings that are too close to tell apart", noise)


def _ambiguous(cause: str, noise: float) -> ValueError:
    return ValueError(
        f"the block structure is ambiguous at working precision: it hangs on {cause}, and the "
        f"generators' relative error is taken as {noise:.1e}. Give more exact generators, or "
        "state their error with `tol`"
    )


def _hermitian_parts(generators: Array, noise: float) -> Array:
    """Hermitian matrices of norm at most one that generate the same algebra."""
    norms = np.linalg.norm(generators, 2, axis=(1, 2))
    scaled = generators[norms > 0] / norms[norms > 0, None, None]
    parts = np.concatenate([hermitian_part(scaled), hermitian_part(1j * scaled)])
    parts = parts[np.linalg.norm(parts, axis=(1, 2)) > noise]
    return parts if parts.imag.any() else parts.real


def _random_element(parts: Array, degree: int, rng: np.random.Generator) -> Array:
    def combination(complex_: bool) -> Array:
        weights = rng.standard_normal(len(parts))
        if complex_:
            weights = weights + 1j * rng.standard_normal(len(parts))
        return np.tensordot(weights / np.linalg.norm(weights), parts, 1)

    element = combination(degree > 1)
    for _ in range(degree - 1):
        product = element @ combination(True)
        product /= np.linalg.norm(product, 2) + TINY
        element = product + combination(True) / 4
    return hermitian_part(element)


def _levels(element: Array, noise: float) -> _Levels:
    values, vectors = np.linalg.eigh(element)
    steps = np.diff(values, prepend=-np.inf, append=np.inf)
    edges = np.flatnonzero(steps > MARGIN * noise)
    starts, stops = edges[:-1], edges[1:]
    # An eigenspace is uncertain by the noise over its distance from the next.
    tilt = noise / np.minimum(steps[starts], steps[stops])
    spread = float((values[stops - 1] - values[starts]).max())
    return _Levels(vectors, starts, stops - starts, spread, noise + tilt[:, None] + tilt)


def _block_norms(matrices: Array, levels: _Levels) -> Array:
    """For each pair of eigenspaces, the root-mean-square singular value of the part between."""
    squares = (np.abs(matrices) ** 2).sum(axis=0)
    sums = np.add.reduceat(np.add.reduceat(squares, levels.starts, 0), levels.starts, 1)
    return np.sqrt(sums / (len(matrices) * np.minimum.outer(levels.sizes, levels.sizes)))


def _group_and_align(parts: Array, levels: _Levels) -> tuple[list[list[int]], Array] | None:
    """Grow maximum spanning trees of couplings, turning each new eigenspace to match its parent."""
    vectors = levels.vectors.copy()
    strengths = _block_norms(adjoint(vectors) @ parts @ vectors, levels)
    strengths[strengths <= MARGIN * levels.coupling_error] = 0
    spans = [slice(start, start + n) for start, n in zip(levels.starts, levels.sizes, strict=True)]
    free = np.ones(len(spans), bool)
    pull, parent = np.zeros(len(spans)), np.zeros(len(spans), int)
    groups: list[list[int]] = []
    while free.any():
        level = int(np.where(free, pull, -1).argmax())
        if pull[level] == 0:
            groups.append([])
        elif levels.sizes[level] != levels.sizes[parent[level]]:
            return None
        elif levels.sizes[level] > 1:
            links = adjoint(vectors[:, spans[level]]) @ parts @ vectors[:, spans[parent[level]]]
            left, _, right = np.linalg.svd(links[np.linalg.norm(links, axis=(1, 2)).argmax()])
            vectors[:, spans[level]] = vectors[:, spans[level]] @ left @ right
        groups[-1].append(level)
        free[level] = False
        parent[strengths[level] > pull] = level
        pull = np.maximum(pull, strengths[level])
    return groups, vectors


def _columns(levels: _Levels, group: list[int]) -> Array:
    """The columns of a block, as (multiplicity, irrep_dimension)."""
    return np.arange(levels.sizes[group[0]])[:, None] + levels.starts[group]


def _regrow(parts: Array, levels: _Levels, groups: list[list[int]], vectors: Array) -> Array:
    """Undo the mixing of nearly equivalent representations, which differs from level to level.

    Each eigenspace is rebuilt from an earlier one of its block through a generator, so that the
    whole block shares the first one's mixing. The generators barely notice that.
    """
    vectors = vectors.copy()
    for group in groups:
        spaces = _columns(levels, group).T
        for index in range(1, len(spaces)):
            images = parts[:, None] @ vectors[:, spaces[:index]].swapaxes(0, 1)
            images = images.reshape(-1, *images.shape[2:])
            links = adjoint(vectors[:, spaces[index]]) @ images
            best = np.linalg.norm(links, axis=(1, 2)).argmax()
            others = vectors[:, np.delete(spaces, index, axis=0).ravel()]
            image = images[best] - others @ (adjoint(others) @ images[best])
            vectors[:, spaces[index]] = image @ np.linalg.inv(links[best])
    left, _, right = np.linalg.svd(vectors)
    return left @ right


def _defects(parts: Array, levels: _Levels, groups: list[list[int]], vectors: Array) -> Array:
    """How far the generators are from the form ⊕ I ⊗ g, for each pair of eigenspaces."""
    rest = adjoint(vectors) @ parts @ vectors
    for group in groups:
        columns = _columns(levels, group)
        copies = (slice(None), columns[:, :, None], columns[:, None, :])
        rest[copies] -= rest[copies].mean(axis=1, keepdims=True)
    return _block_norms(rest, levels)


def _assemble(
    levels: _Levels, groups: list[list[int]], vectors: Array
) -> tuple[list[Block], Array]:
    columns = sorted((_columns(levels, group) for group in groups), key=lambda c: c.shape[::-1])
    order = np.concatenate([block.ravel() for block in columns])
    return [Block(*block.shape[::-1]) for block in columns], vectors[:, order]

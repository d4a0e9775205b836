"""Noise on the subsystems of a code, applied to its words one subsystem at a time."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bures._arrays import Array, adjoint
from bures._input.checks import common_batch
from bures._input.codes import as_channel, as_code, channels_of, on_subsystems
from bures._input.objects import require_dims
from bures._memory import require_memory
from bures._symmetry.base import Symmetry

_WORKING_ARRAYS = 40  # Of the optimiser's size. Half of them are the mixer's.


def read_problem(code: Any, channel: Any) -> tuple[Array, list[Array]]:
    """The isometry (..., n, k), and the Kraus operators of each subsystem."""
    words, several = as_code(code, "code"), channels_of(channel)
    named = {f"channel[{n}]": each for n, each in enumerate(several or [])} or {"channel": channel}
    given = [
        _averaging(each) if isinstance(each, Symmetry) else as_channel(each, name)
        for name, each in named.items()
    ]
    channels = on_subsystems(given, words.shape[-2], is_listed=several is not None)
    require_dims(code, "code", tuple(kraus.shape[-1] for kraus in channels), "the channel")
    leads = {name: kraus.shape[:-3] for name, kraus in zip(named, given, strict=True)}
    batch = common_batch(code=words.shape[:-2], **leads)
    _require_room(words, channels, math.prod(batch))
    return words if words.shape[:-2] == batch else np.broadcast_to(
        words, batch + words.shape[-2:]
    ), channels


def stages(operators: Array, channels: list[Array], *, backwards: bool = False) -> Iterator[Array]:
    """Operators (..., m, n, k) as they are, and after each subsystem's channel in turn.

    Backwards, they pass through the adjoint channels, from the last subsystem to the first.
    """
    yield operators
    for index in range(len(channels))[:: -1 if backwards else 1]:
        before = math.prod(kraus.shape[-2] for kraus in channels[:index])
        operators = fewest(
            applied(adjoint(channels[index]) if backwards else channels[index], operators, before)
        )
        yield operators


def applied(kraus: Array, operators: Array, before: int) -> Array:
    """(I ⊗ K_j ⊗ I) Y_l for all j and l, where the first identity has the size `before`."""
    *batch, count, size, width = operators.shape
    many, out, into = kraus.shape[-3:]
    after = size // (before * into) * width
    rows = operators.reshape(*batch, count * before, into, after).swapaxes(-3, -2)
    stacked = kraus.reshape(*kraus.shape[:-3], many * out, into)
    product = stacked @ rows.reshape(*batch, into, count * before * after)
    product = product.reshape(*batch, many, out, count * before, after).swapaxes(-3, -2)
    return product.reshape(*batch, many * count, size // into * out, width)


def fewest(operators: Array) -> Array:
    """Kraus operators of the same channel, no more than each has entries; the largest first."""
    *batch, count, size, width = operators.shape
    if count <= size * width:
        return operators
    triangle = np.linalg.qr(operators.reshape(*batch, count, size * width), mode="r")
    _, singular, right = np.linalg.svd(triangle)
    return (singular[..., None] * right).reshape(*batch, size * width, size, width)


def _averaging(symmetry: Symmetry) -> Array:
    """Kraus operators of the group average, which depolarises each irreducible representation."""
    size, count = symmetry.dimension, sum(block.irrep_dimension**2 for block in symmetry.blocks)
    require_memory(32 * count * size**2, f"the symmetry's {count:,} Kraus operators of size {size}")
    edges = np.cumsum([math.prod(block) for block in symmetry.blocks])[:-1]
    parts = []
    for (copies, _), columns in zip(
        symmetry.blocks, np.split(symmetry.basis, edges, 1), strict=True
    ):
        frames = np.moveaxis(columns.reshape(size, -1, copies), -1, 0)
        parts.append(
            (frames[:, None] @ adjoint(frames)).reshape(-1, size, size) / math.sqrt(copies)
        )
    return np.concatenate(parts)


def _require_room(words: Array, channels: list[Array], problems: int) -> None:
    (size, width), count, largest = words.shape[-2:], 1, 0
    for many, out, into in (kraus.shape[-3:] for kraus in channels):
        size = size // into * out
        largest = max(largest, count * many * size * width)
        count = min(count * many, size * width)
    entries = _WORKING_ARRAYS * count**2 + 8 * largest + 3 * (width * count) ** 2
    itemsize = max(array.itemsize for array in (words, *channels))
    what = f"a code of size {size:,} x {width} under {count:,} independent Kraus operators"
    require_memory(problems * entries * itemsize, what + f", {problems:,} times," * (problems > 1))

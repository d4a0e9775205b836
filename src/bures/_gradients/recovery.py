"""The gradient of Σ |Tr R_r K_l V|² / k², with the best recovery R held fixed."""

import math
from typing import Any

import numpy as np

from bures import quantum
from bures._arrays import Array, adjoint, hermitian_part
from bures._gradients.arguments import Argument
from bures._input.codes import as_words, in_columns
from bures._input.objects import is_container
from bures.quantum._noise import applied, read_problem, stages, weighted


def optimal_recovery(
    code: Argument, *noise: Argument, is_listed: bool, orthonormalize: bool = False, **options: Any
) -> Any:
    channel = [each.given for each in noise] if is_listed else noise[0].given
    solution = quantum.optimal_recovery(
        code.given, channel, orthonormalize=orthonormalize, **options
    )

    def gradients() -> list[Any]:
        words, channels, is_batch, is_preserving = read_problem(code.given, channel, orthonormalize)
        start, scale = words[..., None, :, :], 2 / words.shape[-1] ** 2
        # The recovery, taken back through the noise as far as each subsystem.
        tests = list(stages(adjoint(solution.kraus), channels, backwards=True))[::-1]
        free = scale * _projected(tests[0], start)[..., 0, :, :]
        in_words = _laid_out(_through_polar(free, as_words(code.given, "code")[0]), code)
        if all(each.array is None for each in noise):
            return [in_words, *[None] * len(noise)]

        in_kraus = []
        steps = zip(stages(start, channels), channels, tests[1:], strict=False)
        for index, (images, kraus, test) in enumerate(steps):
            before = math.prod(earlier.shape[-2] for earlier in channels[:index])
            gradient = scale * _in_channel(kraus, images, test, before)
            if is_preserving:
                stacks = [x.reshape(*x.shape[:-3], -1, x.shape[-1]) for x in (gradient, kraus)]
                in_kraus.append(_through_polar(*stacks).reshape(gradient.shape))
            else:
                in_kraus.append(gradient - _of_rescaling(free, words, channels, index))
        if is_batch:
            return [in_words, *(_own_share(in_kraus[0], n, each) for n, each in enumerate(noise))]
        return [in_words, *(in_kraus if is_listed else [sum(in_kraus)])]

    return solution, gradients


def _projected(tests: Array, operators: Array) -> Array:
    """Σ_r Z_r ⟨Z_r, Y_l⟩, for each l."""
    z, y = (x.reshape(*x.shape[:-2], math.prod(x.shape[-2:])) for x in (tests, operators))
    return (y @ adjoint(z) @ z).reshape(operators.shape)


def _in_channel(kraus: Array, images: Array, tests: Array, before: int) -> Array:
    *batch, count, size, width = images.shape
    many, out, into = kraus.shape[-3:]
    after = size // (before * into) * width
    pulled = _projected(tests, applied(kraus, images, before))
    gradient = np.einsum(
        "...jxoy,...xiy->...joi",
        pulled.reshape(*batch, many, count * before, out, after),
        images.conj().reshape(*batch, count * before, into, after),
        optimize=True,
    )
    return gradient


def _through_polar(gradient: Array, given: Array) -> Array:
    """Input is replaced by the nearest isometry. This takes a gradient in that to the input."""
    left, singular, right = np.linalg.svd(given, full_matrices=False)
    turned = gradient @ adjoint(right)
    inside = adjoint(left) @ turned
    skew = (inside - adjoint(inside)) / (singular[..., None] + singular[..., None, :])
    return (left @ skew + (turned - left @ inside) / singular[..., None, :]) @ right


def _of_rescaling(in_words: Array, words: Array, channels: list[Array], index: int) -> Array:
    """The share of a channel's gradient that is undone by rescaling it on the code."""
    kraus, before = channels[index], math.prod(each.shape[-1] for each in channels[:index])
    pair = weighted(words, channels, but=index) @ hermitian_part(adjoint(words) @ in_words), words
    left, right = (x.reshape(*x.shape[:-2], before, kraus.shape[-1], -1) for x in pair)
    return kraus @ (left @ adjoint(right)).sum(axis=-3, keepdims=True)


def _own_share(gradient: Array, place: int, channel: Argument) -> Array | None:
    """Of the gradient in a list's channels, which were padded and stacked as a batch."""
    if channel.array is None:
        return None
    own = np.zeros_like(gradient[..., : channel.array.shape[-3], :, :])
    member: Any = (..., place, *[slice(None)] * channel.array.ndim)
    own[member] = gradient[member][..., : channel.array.shape[-3], :, :]
    return own


def _laid_out(gradient: Array, code: Argument) -> Array | None:
    """With the words where the argument has them."""
    if code.array is None:
        return None
    places = np.arange(code.array.size).reshape(code.array.shape)
    own = in_columns(places, is_listed=is_container(code.given))
    shape = code.array.shape[own.ndim - 2 :]
    order = np.argsort(own[(0,) * (own.ndim - 2)], axis=None) if own.size else slice(None)
    flat = gradient.reshape(*gradient.shape[:-2], math.prod(shape))
    return flat[..., order].reshape(*gradient.shape[:-2], *shape)

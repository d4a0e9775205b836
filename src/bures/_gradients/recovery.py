"""The gradient of Σ |Tr R_r K_l V|² / k², with the best recovery R held fixed."""

import math
from typing import Any

import numpy as np

from bures import quantum
from bures._arrays import Array, adjoint, hermitian_part
from bures._gradients.arguments import Argument
from bures._input.codes import in_columns
from bures._input.objects import is_container
from bures.quantum._noise import applied, read_problem, stages


def optimal_recovery(code: Argument, *noise: Argument, is_listed: bool, **options: Any) -> Any:
    channel = [each.given for each in noise] if is_listed else noise[0].given
    solution = quantum.optimal_recovery(code.given, channel, **options)

    def gradients() -> list[Any]:
        words, channels = read_problem(code.given, channel)
        start, scale = words[..., None, :, :], 2 / words.shape[-1] ** 2
        # The recovery, taken back through the noise as far as each subsystem.
        tests = list(stages(adjoint(solution.kraus), channels, backwards=True))[::-1]
        in_words = _tangent(scale * _projected(tests[0], start)[..., 0, :, :], words)
        if all(each.array is None for each in noise):
            return [_laid_out(in_words, code), *[None] * len(noise)]

        in_kraus = []
        steps = zip(stages(start, channels), channels, tests[1:], strict=False)
        for index, (images, kraus, test) in enumerate(steps):
            before = math.prod(earlier.shape[-2] for earlier in channels[:index])
            in_kraus.append(scale * _in_channel(kraus, images, test, before))
        return [_laid_out(in_words, code), *(in_kraus if is_listed else [sum(in_kraus)])]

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
    stacked = kraus.reshape(*kraus.shape[:-3], many * out, into)
    return _tangent(gradient.reshape(*batch, many * out, into), stacked).reshape(gradient.shape)


def _tangent(gradient: Array, isometry: Array) -> Array:
    """Input is replaced by the nearest isometry, so a change that leaves those has no effect."""
    return gradient - isometry @ hermitian_part(adjoint(isometry) @ gradient)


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

"""From file arguments to checked factors, with errors that name the file."""

from collections.abc import Sequence
from dataclasses import dataclass

import click
import numpy as np

from bures._arrays import Array, adjoint, hermitian_part, squared_norm
from bures._input.checks import as_numbers, require_finite, require_square
from bures._input.factor import Factor, as_factor, pad
from bures._input.files.limits import MAX_SIZE
from bures._input.files.read import read_array
from bures._input.files.text import TextOptions

REPAIR_LIMIT = 0.1  # A share of the trace. More than that is no rounding.


@dataclass
class Reader:
    text: TextOptions
    repair: bool

    def matrix(self, source: str) -> Factor:
        return Factor(self._factor(source, state=False))

    def state(self, source: str) -> Factor:
        return Factor(self._factor(source, state=True))

    def stack(self, sources: Sequence[str], *, states: bool = False) -> Factor:
        """The matrices of all files, in order."""
        factors = [self._factor(source, state=states) for source in sources]
        columns = max(factor.shape[-1] for factor in factors)
        return Factor(_joined([pad(factor, columns) for factor in factors], sources))

    def operators(self, sources: Sequence[str], *, square: bool) -> Array:
        """Generators or Kraus operators, which need not be positive."""
        arrays = [read_array(source, self.text._replace(square=square)) for source in sources]
        for array, source in zip(arrays, sources, strict=True):
            require_finite(array, source)
        return _joined(arrays, sources)

    def _factor(self, source: str, *, state: bool) -> Array:
        array = read_array(source, self.text)
        if state and array.ndim in (1, 2) and array.size == max(array.shape):
            array = array.reshape(-1, 1)
        if max(array.shape[-2:], default=0) > MAX_SIZE and array.shape[-1] == 1:
            raise ValueError(
                f"{source}: a ket of size {array.shape[-2]} is past the limit of {MAX_SIZE}"
            )

        def checked(value: Array) -> Array:
            return as_factor(value, source, state=state)

        try:
            return checked(array)
        except ValueError as error:
            repaired, defects = _repaired(array, source, state)
            sizes = ", ".join(
                f"{name} {size:.2g}" for name, size in defects.items() if size > 1e-14
            )
            if not max(defects.values()) <= REPAIR_LIMIT:
                raise ValueError(f"{error}. That is too much for --repair") from None
            if not self.repair:
                raise ValueError(
                    f"{error}. If rounding caused it ({sizes}), pass --repair"
                ) from None
            click.echo(f"{source}: repaired ({sizes})", err=True)
            return checked(repaired)


def _repaired(value: Array, source: str, state: bool) -> tuple[Array, dict[str, float]]:
    """The nearest positive matrix, at trace one for a state, and the defects over the trace."""
    array, _ = as_numbers(value, source)
    require_finite(array, source)
    with np.errstate(all="ignore"):
        if state and array.shape[-1:] == (1,) and array.size:
            trace = squared_norm(array)
            return array / np.sqrt(trace)[..., None, None], {
                "trace off by": np.abs(trace - 1).max()
            }
        require_square(array, source)
        values, vectors = np.linalg.eigh(hermitian_part(array))
        scale = np.abs(values).sum(axis=-1).clip(1e-300)
        defects = {
            "asymmetry": (np.abs(array - adjoint(array)).max(axis=(-2, -1)) / scale).max(),
            "negative eigenvalue": (-values[..., 0] / scale).max(),
        }
        kept = values.clip(0)
        if state:
            defects["trace off by"] = np.abs(values.sum(axis=-1) - 1).max()
            kept /= kept.sum(axis=-1, keepdims=True)
        return hermitian_part((vectors * kept[..., None, :]) @ adjoint(vectors)), defects


def _joined(arrays: list[Array], sources: Sequence[str]) -> Array:
    for array, source in zip(arrays, sources, strict=True):
        if array.ndim not in (2, 3):
            raise ValueError(f"{source} must hold a matrix or one stack, but has {array.ndim} axes")
        if array.shape[-2:] != arrays[0].shape[-2:]:
            raise ValueError(
                f"{source} has matrices of shape {array.shape[-2:]}, "
                f"but {sources[0]} has {arrays[0].shape[-2:]}"
            )
    return np.concatenate([array if array.ndim == 3 else array[None] for array in arrays])

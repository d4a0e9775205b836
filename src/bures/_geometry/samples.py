"""The Fréchet distance between two sets of samples."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import Array
from bures._geometry.transport import gaussian_distance
from bures._input.checks import as_numbers, require_finite
from bures._input.factor import Factor
from bures._input.labels import order_of
from bures._input.objects import library_of, table_entries


def frechet_distance(a: ArrayLike, b: ArrayLike) -> float:
    """The Fréchet distance of two sets of samples. For Inception features, it is FID::

        ‖mean(a) − mean(b)‖² + B(cov(a), cov(b))²

    It is a squared distance, with covariances as `np.cov` has them. It is also right with fewer
    samples than features. For stored means and covariances, square `gaussian_distance`.

    Args:
        a, b: Arrays or DataFrames (samples, features), each with at least two samples.

    Returns:
        A float.

    References:
        Heusel, Ramsauer, Unterthiner, Nessler and Hochreiter, arXiv:1706.08500.

    Examples:
        >>> real = np.random.default_rng(0).standard_normal((50, 2048))
        >>> round(bures.frechet_distance(real, real + 0.125), 6)
        32.0
    """
    labels = [_columns(a), _columns(b)]
    mean_a, first = moments(a, "a")
    mean_b, second = moments(b, "b")
    if len(mean_a) != len(mean_b):
        raise ValueError(
            f"a has {len(mean_a)} features, but b has {len(mean_b)}; each row is one sample"
        )
    if all(labels):
        order = order_of(labels[1], "b", labels[0], "a")
        mean_b, second = mean_b[order], second[order]
    return float(gaussian_distance(mean_a, Factor(first), mean_b, Factor(second)) ** 2)


def moments(samples: Any, name: str) -> tuple[Array, Array]:
    """The mean of the rows, and a factor of their covariance as `np.cov` has it."""
    is_frame = library_of(samples) == "pandas"  # Its labels are not those of a square matrix.
    rows, _ = as_numbers(table_entries(samples, name) if is_frame else samples, name)
    if rows.ndim != 2 or len(rows) < 2 or not rows.size:
        raise ValueError(
            f"{name} must have shape (samples, features), with at least two samples, "
            f"not {rows.shape}"
        )
    with np.errstate(all="ignore"):
        mean, count = rows.mean(axis=0), len(rows)
    if not np.isfinite(mean).all():
        require_finite(rows, name)
    # A reflection turns the centred rows into one fewer, and so leaves no direction of round-off.
    factor = rows[1:] - (mean + (rows[0] - mean) / (1 + math.sqrt(count)))
    factor /= math.sqrt(count - 1)
    return mean, factor.T


def _columns(value: Any) -> list[str]:
    """None where pandas has only counted them."""
    columns = getattr(value, "columns", None) if library_of(value) == "pandas" else None
    return [] if columns is None or type(columns).__name__ == "RangeIndex" else [*map(str, columns)]

"""Wide factors, the Fréchet distance of samples, and distances with means."""

import mpmath
import numpy as np
import pandas as pd
import pytest
from samples import dagger, gaussian, wishart

import bures


def exact_frechet(a, b):
    with mpmath.workdps(60):
        parts = []
        for samples in a, b:
            rows, ones = mpmath.matrix(samples.tolist()), mpmath.ones(len(samples), 1)
            mean = ones.T * rows / len(samples)
            parts += [mean, (rows - ones * mean) / mpmath.sqrt(len(samples) - 1)]
        mean_a, mean_b = parts[::2]
        first, second = (mpmath.qr(x, "skinny")[1] if x.rows > x.cols else x for x in parts[1::2])
        nuclear = sum(mpmath.svd_r(first * second.T, compute_uv=False))
        squares = sum(mpmath.mnorm(x, "f") ** 2 for x in (mean_a - mean_b, first, second))
        return float(squares - 2 * nuclear)


@pytest.mark.parametrize("counts", [(2, 2), (5, 9), (12, 13), (7, 90), (80, 100)])
@pytest.mark.parametrize("decades", [0, 9])
def test_frechet_distance_for_any_number_of_samples(rng, counts, decades):
    mixing = np.geomspace(1, 10.0**-decades, 12)[:, None] * rng.standard_normal((12, 12))
    a, b = (3 + rng.standard_normal((count, 12)) @ mixing for count in counts)
    a[:, 4] = 0  # A feature that is never active.
    assert bures.frechet_distance(a, b) == pytest.approx(exact_frechet(a, b), rel=1e-12)
    assert bures.frechet_distance(a, a[::-1]) < (1e-16 if decades else 1e-25)


def test_frechet_distance_follows_the_labels_of_columns(rng):
    a, b = (pd.DataFrame(rng.random((3, 3)), index=[*"pqr"], columns=[*"xyz"]) for _ in "ab")
    wanted = bures.frechet_distance(a.to_numpy(), b.to_numpy())
    assert bures.frechet_distance(a, b[[*"zxy"]]) == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize(
    ("b", "message"),
    [
        (np.ones((1, 3)), "at least two samples"),
        (np.ones(3), r"\(samples, features\)"),
        (np.ones((3, 5)), "a has 3 features, but b has 5"),
        ([[1, 2, 3], [4, np.nan, 6]], r"b\[1, 1\] is nan"),
    ],
)
def test_frechet_distance_refuses(b, message):
    with pytest.raises(ValueError, match=message):
        bures.frechet_distance(np.ones((5, 3)), b)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("decades", [0, 2, 7, 12])
@pytest.mark.parametrize("scale", [1e-145, 1, 1e140])
def test_a_wide_factor_keeps_its_smallest_direction(rng, real, decades, scale):
    left = np.linalg.qr(gaussian(rng, 2, 40, 40, real=real)).Q
    right = np.linalg.qr(gaussian(rng, 2, 300, 40, real=real)).Q
    wide = bures.Factor(scale * left * np.geomspace(1, 10.0**-decades, 40) @ dagger(right))
    least = np.sqrt(bures.fidelity(wide, bures.Factor(left[..., -1:])))
    assert least / scale == pytest.approx(10.0**-decades, abs=1e-13)


@pytest.mark.parametrize("real", [True, False])
def test_pairwise_distances_with_means(rng, real):
    a, b = wishart(rng, 4, 3, real=real), wishart(rng, 5, 3, 2, real=real)
    means_a, means_b = 1e8 + gaussian(rng, 4, 3, real=real), 1e8 + gaussian(rng, 5, 3, real=real)
    between = bures.gaussian_distance(means_a[:, None], a[:, None], means_b, b)
    within = bures.gaussian_distance(means_a[:, None], a[:, None], means_a, a)
    assert bures.pairwise_distances(a, b, means_a=means_a, means_b=means_b) == pytest.approx(
        between
    )
    assert bures.pairwise_distances(a, means_a=means_a) == pytest.approx(within)
    with pytest.raises(ValueError, match=r"means_b must have shape \(5, 3\)"):
        bures.pairwise_distances(a, b, means_a=means_a, means_b=means_a)
    for alone in {"means_a": means_a}, {"means_b": means_b}:
        with pytest.raises(ValueError, match="give means for every stack or for none"):
            bures.pairwise_distances(a, b, **alone)


def test_a_table_with_missing_entries_is_refused():
    table = pd.DataFrame({"a": [1, 2, pd.NA], "b": [1, 2, 4]}, dtype="Float64")
    with pytest.raises(ValueError, match="missing entries"):
        bures.frechet_distance(table, table.fillna(0))

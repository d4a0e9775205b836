import pickle

import numpy as np
import pytest
from pyriemann.classification import MDM
from pyriemann.clustering import Kmeans
from pyriemann.geometry.tangentspace import exp_map_wasserstein, log_map_wasserstein
from pyriemann.tangentspace import TangentSpace
from samples import wishart

import bures


@pytest.mark.parametrize("real", [True, False])
def test_both_maps_match_pyriemann(rng, real):
    base, *others = wishart(rng, 4, 5, real=real)
    tangents = bures.log_map(base, others)
    assert tangents == pytest.approx(log_map_wasserstein(np.array(others), base), abs=1e-11)
    assert bures.exp_map(base, tangents / 3) == pytest.approx(
        exp_map_wasserstein(tangents / 3, base)
    )


@pytest.mark.parametrize(("base_rank", "rank"), [(8, 2), (3, 3), (3, 1)])
def test_singular_matrices_follow_their_geodesic(rng, base_rank, rank):
    base, matrix = wishart(rng, 2, 5, base_rank, real=False), wishart(rng, 2, 5, rank, real=False)
    tangent = bures.log_map(base, matrix)
    for t in 0, 0.4, 1:
        assert bures.exp_map(base, t * tangent) == pytest.approx(
            bures.geodesic(base, matrix, t), abs=1e-10
        )


def test_what_is_no_tangent_is_refused():
    for tangent in np.diag([0, 1.0]), [[0, 1], [0, 0]]:
        with pytest.raises(ValueError, match="no tangent at base"):
            bures.exp_map(np.diag([1, 0]), tangent)


def test_pyriemanns_estimators_take_average_referenced_covariances(rng):
    labels, reference = np.arange(40) % 2, np.eye(6) - 1 / 6
    signals = reference @ (
        rng.standard_normal((40, 6, 60)) * (1 + 2 * np.eye(6)[labels])[..., None]
    )
    covariances, metric = signals @ signals.mT / 60, bures.pyriemann.metric

    classifier = pickle.loads(pickle.dumps(MDM(metric=metric).fit(covariances[:20], labels[:20])))
    assert classifier.score(covariances[20:], labels[20:]) == 1
    clusters = Kmeans(2, metric=metric, n_init=2, random_state=0).fit(covariances).labels_
    assert len(set(zip(clusters, labels, strict=True))) == 2
    space = TangentSpace(metric=metric)
    vectors = space.fit_transform(covariances)
    assert vectors.mean(axis=0) == pytest.approx(0, abs=1e-6)
    assert space.inverse_transform(vectors) == pytest.approx(covariances, abs=1e-9)

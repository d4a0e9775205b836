import importlib
import inspect
import pickle
import pkgutil

import numpy as np
import pyriemann
import pytest
import sklearn
from pyriemann.classification import MDM, FgMDM
from pyriemann.clustering import Kmeans
from pyriemann.tangentspace import TangentSpace
from pyriemann.transfer import encode_domains
from samples import wishart
from sklearn.base import BaseEstimator, clone

import bures
from bures.pyriemann import metric

kmeans_may_be_broken = pytest.mark.xfail(
    sklearn.__version__ < "1.3.0",
    reason="pyRiemann 0.12 compares versions as text, so its Kmeans fails with scikit-learn 1.10",
    raises=TypeError,
)


def average_referenced(rng):
    labels, reference = np.arange(40) % 2, np.eye(6) - 1 / 6
    signals = reference @ (
        rng.standard_normal((40, 6, 60)) * (1 + 2 * np.eye(6)[labels])[..., None]
    )
    return signals @ signals.mT / 60, labels


@kmeans_may_be_broken
def test_kmeans_finds_the_classes_of_average_referenced_covariances(rng):
    covariances, labels = average_referenced(rng)
    clusters = Kmeans(2, metric=metric, n_init=2, random_state=0).fit(covariances).labels_
    assert len(set(zip(clusters, labels, strict=True))) == 2


def test_pyriemanns_estimators_take_average_referenced_covariances(rng):
    covariances, labels = average_referenced(rng)
    classifier = pickle.loads(pickle.dumps(MDM(metric=metric).fit(covariances[:20], labels[:20])))
    assert classifier.score(covariances[20:], labels[20:]) == 1
    space = TangentSpace(metric=metric)
    vectors = space.fit_transform(covariances)
    assert vectors.mean(axis=0) == pytest.approx(0, abs=1e-6)
    assert space.inverse_transform(vectors) == pytest.approx(covariances, abs=1e-9)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_filtered_tangents_classify_as_well_as_with_a_channel_dropped(rng, dtype):
    labels, mixing = np.arange(200) % 2, np.eye(8) + 0.3 * rng.standard_normal((8, 8))
    sources = rng.standard_normal((200, 8, 60)) * (1 + 0.4 * np.eye(8)[labels])[..., None]
    signals = ((np.eye(8) - 1 / 8) @ mixing @ sources).astype(dtype)

    def accuracy(covariances):
        classifier = FgMDM(metric=metric).fit(covariances[:100], labels[:100])
        return classifier.score(covariances[100:], labels[100:])

    covariances = signals @ signals.mT / 60
    assert accuracy(covariances) >= accuracy(covariances[:, 1:, 1:]) - 0.03 > 0.85


def estimators():
    names = [module.name for module in pkgutil.walk_packages(pyriemann.__path__, "pyriemann.")]
    modules = [importlib.import_module(name) for name in names if ".utils" not in name]
    return {
        name: kind
        for module in modules
        for name, kind in inspect.getmembers(module, inspect.isclass)
        if issubclass(kind, BaseEstimator)
        and kind.__module__.startswith("pyriemann.")
        and "metric" in inspect.signature(kind).parameters
        # Their metric is a kernel between signals, and not one between matrices.
        and kind.__module__ != "pyriemann.estimation"
    }


ESTIMATORS = estimators()
NEEDED = {
    "target_domain": "second",
    "domain_tradeoff": 0.5,
    "n_potatoes": 1,
    "n_init": 1,
    "n_neighbors": 3,
    "nelec": 4,
    "n_perms": 2,
}
# These never let a metric near singular input: pyRiemann's own code stops them first.
RULED_OUT = {
    "NearestConvexHull": "does not support metric",
    "TSNE": "TSNE supports only",
    "SPoC": "not positive semidefinite",  # It averages matrices of either sign.
    "TLRotate": "invalid value encountered in log",  # It takes the affine-invariant mean.
    "TLScale": "invalid value encountered in log",  # So does this.
}
CHOSEN = {"MeanField": {"power_list": [1]}}  # Its other means need definite input.


def exercise(name, chosen, covariances):
    labels, parameters = (
        np.arange(len(covariances)) % 2,
        inspect.signature(ESTIMATORS[name]).parameters,
    )
    options = {key: value for key, value in NEEDED.items() if key in parameters} | CHOSEN.get(
        name, {}
    )
    estimator = clone(ESTIMATORS[name](metric=chosen, **options))
    if "target_domain" in options or name == "TLRotate":
        domains = np.repeat(["first", "second"], len(labels) // 2)
        _, labels = encode_domains(covariances, labels.astype(str), domains)
    data = [covariances] if "n_potatoes" in options else covariances
    if not hasattr(estimator, "fit"):
        return estimator.test(data, labels, verbose=False)[1]
    if hasattr(estimator, "fit_resample"):
        return estimator.fit_resample(data, np.arange(len(data)) % 3 == 0)[0]
    estimator.fit(data, labels)
    if hasattr(estimator, "partial_fit"):
        estimator.partial_fit(data, alpha=0.1)
    for method in "transform", "predict":
        if hasattr(estimator, method):
            return getattr(estimator, method)(data).astype(float)
    return estimator.embedding_


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=kmeans_may_be_broken if name == "Kmeans" else ())
        for name in sorted(ESTIMATORS)
    ],
)
def test_every_estimator_that_takes_a_metric_runs_on_singular_input(rng, name):
    assert {"FgMDM", "Potato", "MDWM", "MeanShift", "CSP", "Whitening"} <= set(ESTIMATORS)
    if name in RULED_OUT:
        with pytest.raises((ValueError, RuntimeWarning), match=RULED_OUT[name]):
            exercise(name, metric, wishart(rng, 24, 5, samples=4))
    else:
        assert np.isfinite(exercise(name, metric, wishart(rng, 24, 5, samples=4))).all()


def test_the_kernel_is_the_inner_product_of_the_geometry(rng):
    base, *others = wishart(rng, 4, 3)
    kernel = pyriemann.geometry.kernel.kernel(np.array(others), Cref=base, metric=metric, reg=0)
    assert kernel.diagonal() == pytest.approx(bures.distance(base, others) ** 2)
    assert metric["mean"](others) == pytest.approx(bures.barycenter(others).matrix)

"""
Classifying singular covariances
================================

Subtracting the common average from EEG channels makes every covariance singular. pyRiemann's
estimators take them without regularising if they are given ``bures.pyriemann.metric``.
"""

import matplotlib.pyplot as plt
import numpy as np
from pyriemann.classification import MDM
from pyriemann.tangentspace import TangentSpace
from sklearn.decomposition import PCA
from sklearn.model_selection import cross_val_score

import bures

rng = np.random.default_rng(0)
labels = np.arange(150) % 3
# In each class, another of eight sources is a little stronger.
sources = rng.standard_normal((150, 8, 100)) * (1 + 0.7 * np.eye(8)[labels])[..., None]
signals = np.linalg.qr(rng.standard_normal((8, 8))).Q @ sources
signals -= signals.mean(axis=1, keepdims=True)
covariances = signals @ signals.mT / 100

accuracy = cross_val_score(MDM(metric=bures.pyriemann.metric), covariances, labels).mean()
print(f"Rank {np.linalg.matrix_rank(covariances[0])} of 8, accuracy {accuracy:.0%}")

# %%
# The tangent space at their barycenter turns them into vectors, for any other method.

vectors = TangentSpace(metric=bures.pyriemann.metric).fit_transform(covariances)
points = PCA(2).fit_transform(vectors)
for label, marker in enumerate("os^"):
    plt.scatter(*points[labels == label].T, marker=marker, label=f"Class {label}")
plt.xlabel("First principal direction")
plt.ylabel("Second principal direction")
plt.legend(loc="lower right")
plt.show()

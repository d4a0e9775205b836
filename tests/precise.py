"""The geometry in 100 digits, by the textbook formulas."""

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 100


def exact(array):
    return mp.matrix(np.asarray(array).tolist())


def rounded(matrix):
    return np.array(matrix.tolist(), complex)


def power(matrix, exponent):
    """On the support."""
    values, vectors = mp.eighe((matrix + matrix.H) / 2)
    powers = [x**exponent if x > 1e-85 * max(values) else 0 for x in values]
    return vectors * mp.diag(powers) * vectors.H


def trace(matrix):
    return sum(matrix[i, i] for i in range(matrix.rows)).real


class Pair:
    """Of two matrices, given as factors."""

    def __init__(self, first, second):
        self.first, self.second = exact(first), exact(second)
        self.a, self.b = self.first * self.first.H, self.second * self.second.H
        inner = self.second.H * self.a * self.second
        self.root_fidelity = trace(power(inner, 0.5))
        self.map = self.second * power(inner, -0.5) * self.second.H

    @property
    def distance(self):
        return float(mp.sqrt(trace(self.a + self.b) - 2 * self.root_fidelity))

    @property
    def coupling(self):
        return self.map * self.a + self.a * self.map

    def geodesic(self, t):
        t = mp.mpf(t)
        return rounded((1 - t) ** 2 * self.a + t**2 * self.b + t * (1 - t) * self.coupling)


def barycenter_step(factors, root):
    """The plain step from S = root root†, as a matrix."""
    moved = sum((Pair(root, factor).map * exact(root) for factor in factors), 0 * exact(root))
    return rounded(moved * moved.H) / len(factors) ** 2


def error(found, expected, scales):
    """The largest in any entry, with each row and column at its own scale."""
    scales = np.where(scales > 0, scales, 1e-150)
    return np.abs((found - expected) / np.outer(scales, scales)).max()

"""Riemannian gradient descent with the step size λ_min / (2 λ_max)."""

from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _barycenter, _stopping

PROBLEMS = ("barycenter",)


def solve(instance: Instance) -> Answer:
    iterates = _barycenter.iterates(instance.data, instance.weights, _barycenter.riemannian)
    matrix, steps, _ = _stopping.run(iterates, instance.tolerance)
    return Answer(matrix, steps)

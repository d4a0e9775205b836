"""Projected gradient descent with the step size 4 λ_min^1.5 / λ_max^0.5."""

from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _barycenter, _stopping

PROBLEMS = ("barycenter",)


def solve(instance: Instance) -> Answer:
    iterates = _barycenter.iterates(instance.data, instance.weights, _barycenter.projected)
    matrix, steps, _ = _stopping.run(iterates, instance.tolerance)
    return Answer(matrix, steps)

"""Projected gradient descent with the step size 4 λ_min^1.5 / λ_max^0.5."""

from bures_bench._instance import Answer, Instance
from bures_bench._methods import barycenter, stopping

PROBLEMS = ("barycenter",)


def solve(instance: Instance) -> Answer:
    iterates = barycenter.iterates(instance.data, instance.weights, barycenter.projected)
    matrix, steps, _ = stopping.run(iterates)
    return Answer(matrix, steps)

"""Riemannian gradient descent with the step size λ_min / (2 λ_max)."""

from bures_bench._instance import Answer, Instance
from bures_bench._methods import barycenter, stopping

PROBLEMS = ("barycenter",)


def solve(instance: Instance) -> Answer:
    iterates = barycenter.iterates(instance.data, instance.weights, barycenter.riemannian)
    matrix, steps, _ = stopping.run(iterates)
    return Answer(matrix, steps)

"""Algorithms 1 and 2 of the paper, with its starting point and stopping rule."""

from dataclasses import replace

import numpy as np

from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _barycenter, _projection, _stopping

PROBLEMS = ("coherence", "entropy", "asymmetry", "barycenter")


def solve(instance: Instance) -> Answer:
    if instance.factored:
        raise NotImplementedError("Algorithm 1 takes a dense state")
    if instance.problem == "barycenter":
        iterates = _barycenter.iterates(instance.data, instance.weights, _barycenter.fixed_point)
        matrix, steps, note = _stopping.run(iterates, instance.tolerance, _stopping.MAX_STEPS)
        return Answer(matrix, steps, note=note)
    if instance.data.ndim > 2:
        answers = [solve(replace(instance, data=state)) for state in instance.data]
        return Answer(
            np.array([a.matrix for a in answers]), max(a.iterations or 0 for a in answers)
        )

    stacks, steps, note = _stopping.run(
        _projection.iterates(instance.data, instance.symmetry),
        instance.tolerance,
        _stopping.MAX_STEPS,
    )
    if instance.problem == "asymmetry":
        return Answer(instance.symmetry.expand(_projection.flatten(stacks)), steps, note=note)
    return Answer(stacks[0][0] if instance.dims else stacks[0].ravel(), steps, note=note)

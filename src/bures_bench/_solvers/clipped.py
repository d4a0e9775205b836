"""The paper's barycenter iteration, with eigenvalues clipped (Afham, arXiv:2609.03762)."""

from bures_bench._problems.instance import Answer, Instance
from bures_bench._solvers import _barycenter, _stopping

PROBLEMS = ("barycenter",)


def solve(instance: Instance) -> Answer:
    update = _barycenter.fixed_point
    iterates = _barycenter.iterates(instance.data, instance.weights, update, clip=True)
    matrix, steps, note = _stopping.run(iterates, instance.tolerance, _stopping.MAX_STEPS)
    return Answer(matrix, steps, note=note)

"""The library's default call."""

from bures_bench._problems.instance import Answer, Instance
from bures_bench._problems.kinds import PROBLEMS as KINDS


def solve(instance: Instance) -> Answer:
    problem = KINDS[instance.problem]
    if problem.exact is not None:
        return Answer(None, value=problem.solve(instance))
    options = {"tol": instance.tolerance} if instance.tolerance else {}
    solution = problem.solve(instance, **options)
    steps = solution.iterations
    matrix = problem.optimiser(solution) if instance.factored else solution.matrix
    return Answer(matrix, steps if isinstance(steps, int) else int(steps.max()))

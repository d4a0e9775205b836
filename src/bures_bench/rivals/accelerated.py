"""The library's default call."""

from bures_bench._solving.instance import Answer, Instance
from bures_bench.problems import PROBLEMS as ALL_PROBLEMS

PROBLEMS = "all"


def solve(instance: Instance) -> Answer:
    problem = ALL_PROBLEMS[instance.problem]
    if not problem.optimised:
        return Answer(None, value=problem.solve(instance))
    options = {"tol": instance.tolerance} if instance.tolerance else {}
    solution = problem.solve(instance, **options)
    steps = solution.iterations
    matrix = problem.optimiser(instance, solution) if instance.factored else solution.matrix
    return Answer(matrix, steps if isinstance(steps, int) else int(steps.max()))

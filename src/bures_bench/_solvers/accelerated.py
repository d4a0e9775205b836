"""The library's default call."""

from bures_bench._instance import Answer, Instance
from bures_bench._problems import PROBLEMS as KINDS


def solve(instance: Instance) -> Answer:
    problem = KINDS[instance.problem]
    solution = problem.solve(instance)
    steps = solution.iterations
    return Answer(
        problem.optimiser(solution), steps if isinstance(steps, int) else int(steps.max())
    )

"""The library's default call."""

import numpy as np

from bures_bench._instance import Answer, Instance
from bures_bench._problems import PROBLEMS as KINDS

COMPILES = True


def solve(instance: Instance) -> Answer:
    problem = KINDS[instance.problem]
    solution = problem.solve(instance)
    return Answer(problem.optimiser(solution), int(np.max(solution.iterations)))

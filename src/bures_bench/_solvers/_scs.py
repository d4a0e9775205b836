"""The options of SCS that decide its speed on these problems."""

from typing import Any

# The best scale falls as a fidelity's cone grows. Large cones come first: their trials cost most.
_DIRECT = {
    "fidelity": [0.003, 0.01, 0.001, 0.03, 0.1, 0.0003, 0.3],
    "min_entropy": [0.1, 0.3, 0.03, 1.0, 0.01, 3.0],
    "discrimination": [1.0, 0.3, 3.0, 10.0, 0.1, 0.03],
    "recovery": [100.0, 300.0, 30.0, 1000.0, 10.0, 1.0],
}
# CVXPY makes the cones real, and its last two models are the duals of the direct ones.
_MODELLED = _DIRECT | {
    "fidelity": [0.03, 0.1, 0.01, 0.3, 0.003, 1.0],
    "discrimination": [0.1, 0.3, 0.03, 1.0, 0.01, 3.0],
    "recovery": [0.01, 0.003, 0.03, 0.001, 0.1],
}


def grid(problem: str, *, is_modelled: bool) -> list[dict[str, list[Any]]]:
    table = _MODELLED if is_modelled else _DIRECT
    scales = table.get(problem, table["fidelity"])
    # Accelerating at every step, and not at every tenth, mostly saves a round of 25.
    return [
        {"scale": scales, "acceleration_interval": [1]},
        {"scale": scales[:4], "acceleration_interval": [10]},
    ]

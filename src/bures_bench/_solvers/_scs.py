"""The options of SCS that decide its speed on these problems."""

from typing import Any

# The best scale falls as the cone grows. Large cones come first, as their trials cost most.
_FOR_FIDELITIES = [0.003, 0.01, 0.001, 0.03, 0.1, 0.0003, 0.3]
_FOR_COVERS = [0.3, 1.0, 0.1, 3.0, 0.03, 10.0, 0.01, 100.0]


def grid(problem: str, factor: int = 1) -> list[dict[str, list[Any]]]:
    """`factor` is by how much more a form of the SDP wants to be scaled."""
    scales = [float(f"{factor * scale:g}") for scale in _FOR_FIDELITIES]
    if problem in ("min_entropy", "discrimination", "recovery"):
        scales = _FOR_COVERS
    # Accelerating at every step, and not at every tenth, mostly saves a round of 25.
    return [
        {"scale": scales, "acceleration_interval": [1]},
        {"scale": scales[:4], "acceleration_interval": [10]},
    ]

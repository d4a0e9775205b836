"""The options of SCS that decide its speed on these problems."""

from typing import Any

# The best scale falls as the cone grows. Large sizes come first, since their trials cost most.
GRID: dict[str, list[Any]] = {"scale": [0.003, 0.01, 0.001, 0.03, 0.1, 0.0003, 1.0]}

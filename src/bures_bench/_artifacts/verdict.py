"""What a claim is."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from bures_bench._artifacts.results import Results


class Finding(NamedTuple):
    measured: str
    verdict: str


class Claim(NamedTuple):
    name: str
    paper: str
    rule: str
    measure: Callable[[Results], Finding | None]  # None if the sweep lacks the runs.


def verdict(checks: Iterable[object]) -> str:
    """Reproduced if all checks hold, partly if some do."""
    holds = [bool(check) for check in checks]
    return "reproduced" if all(holds) else "partly" if any(holds) else "not reproduced"

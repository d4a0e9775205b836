"""How a built-in solver says that its model is built, so that a timeout can leave that time out."""

import time
from collections.abc import Callable

listeners: list[Callable[[float], None]] = []


class Stopwatch:
    """Counts all time from its creation as modelling, but for that inside `with`."""

    def __init__(self) -> None:
        self.started, self.solving = time.perf_counter(), 0.0

    def __enter__(self) -> None:
        for listener in listeners:
            listener(time.perf_counter() - self.started)
        self.entered = time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self.solving = time.perf_counter() - self.entered

    def modelling(self) -> float:
        return time.perf_counter() - self.started - self.solving

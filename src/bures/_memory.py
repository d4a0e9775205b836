"""Refusing work that cannot fit in memory, before any of it is allocated."""

import contextlib
import math
import os
from pathlib import Path

_SURELY_FITS = 2**28
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class TooLargeError(MemoryError):
    """Its message gives the problem's size."""


def require_memory(size: float, what: str) -> None:
    if size > _SURELY_FITS and size > (available := _available()):
        raise TooLargeError(
            f"{what} would take about {size / 1e9:,.0f} GB of memory, and this machine has "
            f"{available / 1e9:,.0f} GB"
        )


def _available() -> float:
    limits = [math.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)

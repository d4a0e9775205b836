"""The sizes past which a file is refused before anything is allocated."""

import math

MAX_SIZE = 8192
MAX_ENTRIES = MAX_SIZE**2
MAX_TEXT_BYTES = 2**26


def require_within_limit(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_ENTRIES:
        raise ValueError(
            f"an array of shape {shape} is past the limit of {MAX_ENTRIES:,} numbers; "
            "call the library from Python instead"
        )

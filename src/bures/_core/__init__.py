"""The compiled core, in its build for the widest vectors that this processor has."""

import os
from typing import TYPE_CHECKING

from bures._core import _baseline

__all__ = ["native"]

_SUPPORTED = _baseline.instruction_sets()
_BEST = os.environ.get("BURES_INSTRUCTION_SET") or _SUPPORTED[0]
if _BEST not in _SUPPORTED:
    raise ImportError(f"BURES_INSTRUCTION_SET is {_BEST!r}, but this processor has {_SUPPORTED}")

if TYPE_CHECKING or _BEST == "baseline":
    native = _baseline
elif _BEST == "avx2":
    from bures._core import _avx2 as native
else:
    from bures._core import _avx512 as native

"""The compiled core, in its build for the widest vectors that this processor has."""

from typing import TYPE_CHECKING

from bures._core import _baseline

__all__ = ["native"]

_BEST = _baseline.instruction_sets()[0]

if TYPE_CHECKING or _BEST == "baseline":
    native = _baseline
elif _BEST == "avx2":
    from bures._core import _avx2 as native
else:
    from bures._core import _avx512 as native

"""The compiled core, in its build for the widest vectors that this processor has."""

import importlib
import importlib.util
import os
from typing import TYPE_CHECKING

from bures._core._processor import instruction_sets

__all__ = ["BUILDS", "native"]

# A wheel has every build. `make` builds only the one for the processor that it runs on.
BUILDS = [name for name in instruction_sets() if importlib.util.find_spec(f"{__name__}._{name}")]
_WANTED = os.environ.get("BURES_INSTRUCTION_SET") or (BUILDS or instruction_sets())[0]
if _WANTED not in instruction_sets():
    raise ImportError(
        f"BURES_INSTRUCTION_SET is {_WANTED!r}, but this processor has {instruction_sets()}"
    )
if _WANTED not in BUILDS:
    raise ImportError(
        f"bures was not built for {_WANTED}: run `make install`, which builds for all"
    )

if TYPE_CHECKING:
    from bures._core import _baseline as native
else:
    native = importlib.import_module(f"{__name__}._{_WANTED}")

"""The best fidelity with the states that a symmetry leaves invariant."""

from typing import Any

import numpy as np

from bures._arrays import Array
from bures._solution import Solution
from bures._solver.alignment import align
from bures._solver.driver import Controls
from bures._solver.progress import Maximum, Report
from bures._symmetry.base import Invariant, Symmetry


def maximise_fidelity(
    factor: Array, symmetry: Symmetry, controls: Controls, report: Report, **options: Any
) -> Solution:
    """max F(R / Tr R, σ) for R = A A† and A of shape (..., d, r ≤ d). `align` takes the options."""
    factors, batch = symmetry._to_blocks(factor), factor.shape[:-2]
    return align(factors, symmetry._layout, controls, batch, report, **options)


def best_state(best: Maximum, symmetry: Symmetry, factor: Array) -> Invariant:
    """The state at which `maximise_fidelity` of this factor has arrived."""
    trace = np.ones(best.batch) if best.batch else 1.0
    return Invariant(symmetry, best.point, trace, factor.dtype.kind == "f")

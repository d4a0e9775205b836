"""The whitened SDP, given to SCS directly and in its own complex cone."""

from typing import Any

import numpy as np
import scs
from scipy import sparse

from bures_bench._solving.grid import tunable
from bures_bench._solving.instance import Answer, Instance
from bures_bench._solving.scs_grid import scs_grid
from bures_bench._solving.stopwatch import Stopwatch
from bures_bench.rivals._cones import hermitian_basis, program_of

PROBLEMS = (
    "coherence", "entropy", "asymmetry", "barycenter", "channel", "min_entropy", "discrimination",
    "recovery",
)  # fmt: skip
MODELS = True
READS = ("tolerance",)


@tunable(lambda instance: scs_grid(instance, is_modelled=False))
def solve(instance: Instance, **options: Any) -> Answer:
    stopwatch = Stopwatch()
    program = program_of(instance, whitened=True)
    sizes = [len(cone.constant) for cone in program.cones]
    basis = hermitian_basis(sizes[0], program.is_complex)  # SCS orders its cones like this.
    totals = [] if program.total is None else [sparse.csr_array(program.total[None])]
    rows = [*totals, *(-(basis.conj().T @ cone.linear).real for cone in program.cones)]
    offsets = [(basis.conj().T @ cone.constant.ravel()).real for cone in program.cones]
    matrix = sparse.csc_matrix(sparse.vstack(rows))
    matrix.eliminate_zeros()
    data = {"A": matrix, "b": np.concatenate([np.ones(len(totals)), *offsets]), "c": program.cost}
    cones = {"z": len(totals), "cs" if program.is_complex else "s": sizes}
    tolerance = instance.tolerance or instance.sdp["tolerance"]
    options = {"eps_abs": tolerance, "eps_rel": tolerance, "verbose": False} | options
    with stopwatch:
        result = scs.solve(data, cones, **options)
    duals = (result["y"][len(totals) :].reshape(len(sizes), -1) @ basis.T).reshape(
        -1, *sizes[:1] * 2
    )
    answer, info = program.read(result["x"], list(duals)), result["info"]
    note = "" if info["status"] == "solved" else info["status"]
    return Answer(answer, info["iter"], stopwatch.modelling(), note=note)

"""The whitened SDP, given to SCS directly and in its own complex cone."""

import numpy as np
import scs
from scipy import sparse

from bures_bench._problems.instance import Answer, Instance
from bures_bench._run.modelling import Stopwatch
from bures_bench._solvers._cones import hermitian_basis, program_of

PROBLEMS = (
    "coherence", "entropy", "asymmetry", "barycenter", "channel", "min_entropy", "discrimination",
)  # fmt: skip
MODELS = True
READS = ("tolerance",)

# The fastest powers of ten on instances of another seed than any that is reported.
_SCALES = {"min_entropy": 0.1, "discrimination": 1.0}
_SCALE = 0.01


def solve(instance: Instance) -> Answer:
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
    scale = _SCALES.get(instance.problem, _SCALE)
    with stopwatch:
        result = scs.solve(
            data, cones, eps_abs=tolerance, eps_rel=tolerance, scale=scale, verbose=False
        )
    duals = (result["y"][len(totals) :].reshape(len(sizes), -1) @ basis.T).reshape(
        -1, *sizes[:1] * 2
    )
    answer, info = program.read(result["x"], list(duals)), result["info"]
    note = "" if info["status"] == "solved" else info["status"]
    return Answer(answer, info["iter"], stopwatch.modelling(), note=note)

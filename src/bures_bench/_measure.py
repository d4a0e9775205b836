"""Carrying out a timed job: one row for each sample and solver, whatever happens."""

import os
import socket
import timeit
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bures_bench._instance import Instance
from bures_bench._job import Job
from bures_bench._problems import PROBLEMS
from bures_bench._roster import Solver
from bures_bench._scoring import Scorer
from bures_bench._sources import locate
from bures_bench._supervisor import MEGABYTE, Supervisor
from bures_bench._worker import Outcome

COLUMNS = (
    "experiment", "case", "dimension", "sample", "solver", "status", "seconds", "iterations",
    "value", "error", "matrix_error", "optimum", "scale", "modelling_seconds", "peak_mb",
    "extra_mb", "input_mb", "eigh_seconds", "problem", "ensemble", "matrices", "threads", "host",
    "message",
)  # fmt: skip

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "GOTO", "MKL", "NUMEXPR", "NUMBA", "RAYON")

WARM_UP_FAILED = "failed its warm-up too"

Row = dict[str, Any]


def measure(job: Job) -> list[Row]:
    # Workers inherit these. Our own BLAS keeps to one thread, so none spins beside a timed solve.
    os.environ.update({f"{name}_NUM_THREADS": str(job.threads) for name in _THREAD_VARIABLES})
    os.environ["VECLIB_MAXIMUM_THREADS"] = str(job.threads)
    with threadpool_limits(1):
        try:
            scorers = [Scorer(replace(job.case.instance(s), sdp=job.sdp)) for s in job.samples]
        except ValueError as error:
            raise SystemExit(f"experiment {job.experiment}, case {job.label}: {error}") from None
        shared = [_describe(job, *pair) for pair in zip(job.samples, scorers, strict=True)]
        results = _run_solvers(job, scorers, shared[0]["dimension"])
    return [
        described | result | {"solver": solver.name}
        for solver in job.solvers
        for described, result in zip(shared, results[solver.name], strict=True)
    ]


def _describe(job: Job, sample: int, scorer: Scorer) -> Row:
    case, instance = job.case, scorer.instance
    row = {
        "experiment": job.experiment,
        "case": job.label,
        "dimension": instance.dims[1] if instance.dims else instance.data.shape[-2],
        "sample": sample,
        "optimum": scorer.optimum,
        "scale": scorer.scale,
        "input_mb": sum(a.nbytes for a in (instance.data, instance.weights) if a is not None)
        / MEGABYTE,
        "problem": case.problem,
        "ensemble": "" if case.file or case.dataset else case.ensemble,
        "matrices": len(instance.data) if PROBLEMS[case.problem].stacked else case.batch,
        "threads": job.threads,
        "host": socket.gethostname(),
    }
    if job.time_eigh and not case.factored:
        with threadpool_limits(job.threads):
            times = timeit.repeat(
                lambda: np.linalg.eigh(instance.data), number=1, repeat=job.repeats
            )
        row["eigh_seconds"] = min(times)
    return row


def _run_solvers(job: Job, scorers: list[Scorer], dimension: int) -> dict[str, list[Row]]:
    warm_up = replace(job.case.warm_up(), sdp=job.sdp)
    results, supervisors = {}, []
    with ExitStack() as stack:
        for solver in job.solvers:
            if reason := _reason_to_skip(job, solver, dimension):
                results[solver.name] = [{"status": "skipped", "message": reason}] * len(scorers)
            else:
                supervisor = Supervisor(solver, warm_up, job.seconds, job.memory_mb)
                supervisors.append(stack.enter_context(supervisor))
        # The processes start side by side, but nothing is timed until all are idle.
        for supervisor in supervisors:
            supervisor.await_import()
        for supervisor in supervisors:
            results[supervisor.solver.name] = _run_solver(supervisor, scorers, warm_up, job.repeats)
    return results


def _reason_to_skip(job: Job, solver: Solver, dimension: int) -> str | None:
    if dimension > job.up_to.get(solver.name, dimension):
        return "past its size limit"
    if solver.peer and locate(solver.peer) is None:
        return f"{solver.peer} is not installed"
    return None


def _run_solver(
    supervisor: Supervisor, scorers: list[Scorer], warm_up: Instance, repeats: int
) -> list[Row]:
    outcomes = [
        (supervisor.run(scorer.instance, repeats), supervisor.idle_bytes) for scorer in scorers
    ]
    supervisor.stop()
    rows = [_row(scorer, *pair) for scorer, pair in zip(scorers, outcomes, strict=True)]
    wrong = [row for row in rows if row["status"] in ("failed", "inaccurate")]
    if wrong and _row(Scorer(warm_up), supervisor.trial, 0)["status"] in ("failed", "inaccurate"):
        for row in wrong:
            row["message"] = f"{WARM_UP_FAILED}; {row['message'] or 'inaccurate'}"
    return rows


def _row(scorer: Scorer, outcome: Outcome, idle_bytes: int) -> Row:
    row: Row = {"status": outcome.status, "seconds": outcome.seconds, "message": outcome.message}
    if outcome.peak_bytes:
        row["peak_mb"] = round(outcome.peak_bytes / MEGABYTE, 2)
        row["extra_mb"] = round(max(0, outcome.peak_bytes - idle_bytes) / MEGABYTE, 2)
    if answer := outcome.answer:
        row |= {"iterations": answer.iterations, "modelling_seconds": answer.modelling_seconds}
        try:
            row |= scorer.score(answer)
        except (ValueError, TypeError, IndexError) as error:
            row |= {"status": "failed", "message": f"unusable answer: {error}"}
    row["message"] = " ".join(row["message"].split())[:300]
    return row

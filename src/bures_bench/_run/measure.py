"""Carrying out a timed job: one row for each sample and solver, whatever happens."""

import os
import socket
import timeit
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bures_bench._plan.job import Job
from bures_bench._plan.roster import Solver
from bures_bench._plan.sources import locate
from bures_bench._problems.instance import Instance
from bures_bench._problems.kinds import PROBLEMS
from bures_bench._problems.scoring import Scorer
from bures_bench._run.machine import kind_of_node
from bures_bench._run.supervisor import MEGABYTE, Supervisor
from bures_bench._run.tuning import describe, tune
from bures_bench._run.worker import Outcome
from bures_bench._storage import read_rows

COLUMNS = (
    "experiment", "case", "dimension", "sample", "solver", "status", "seconds", "iterations",
    "value", "error", "matrix_error", "optimum", "scale", "modelling_seconds", "peak_mb",
    "extra_mb", "input_mb", "eigh_seconds", "problem", "ensemble", "matrices", "threads", "host",
    "message", "tolerance", "truth", "node", "options", "key",
)  # fmt: skip

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "GOTO", "MKL", "NUMEXPR", "NUMBA", "RAYON")

WARM_UP_FAILED = "failed its warm-up too"

Row = dict[str, Any]
Rows = dict[tuple[str, int], Row]  # By solver and sample.


def stored_rows(folder: Path) -> dict[str, list[Row]]:
    """By their key, the rows of an experiment's jobs from this kind of node; the newest last."""
    rows, node = defaultdict(list), kind_of_node()
    for path in sorted(folder.glob("[!.]*.csv"), key=lambda path: path.stat().st_mtime):
        for row in read_rows(path):
            if row.get("node") == node:
                rows[row["key"]].append(row)
    return rows


def reusable_rows(job: Job, stored: dict[str, list[Row]]) -> Rows:
    """The stored rows that the job would repeat."""
    return {
        (name, int(row["sample"])): row | {"case": job.label}
        for name, key in job.keys.items()
        for row in stored.get(key, [])
    }


def measure(job: Job, known: Rows | None = None, tuned: Path | None = None) -> list[Row]:
    """`tuned` is the folder in which the choices of options are kept."""
    rows = dict(known or {})
    missing = {
        solver.name: [sample for sample in job.samples if (solver.name, sample) not in rows]
        for solver in job.solvers
    }
    pin_threads(job.threads)
    with threadpool_limits(1):  # So that no thread of our own BLAS spins beside a timed solve.
        scorers = {s: job.scorer(s) for s in sorted({s for own in missing.values() for s in own})}
        shared = {sample: _describe(job, sample, scorer) for sample, scorer in scorers.items()}
        wanted = {name: {s: scorers[s] for s in own} for name, own in missing.items() if own}
        for (name, sample), row in _run_solvers(job, wanted, tuned).items():
            rows[name, sample] = shared[sample] | row | {"solver": name, "key": job.keys[name]}
    return [rows[solver.name, sample] for solver in job.solvers for sample in job.samples]


def _describe(job: Job, sample: int, scorer: Scorer) -> Row:
    case, instance = job.case, scorer.instance
    return {
        "experiment": job.experiment,
        "case": job.label,
        "dimension": instance.dims[1] if instance.dims else instance.data.shape[-2],
        "sample": sample,
        "optimum": scorer.optimum,
        "truth": scorer.truth,
        "scale": scorer.scale,
        "input_mb": sum(a.nbytes for a in (instance.data, instance.weights) if a is not None)
        / MEGABYTE,
        "problem": case.problem,
        "ensemble": "" if case.file or case.dataset else case.ensemble,
        "matrices": len(instance.data) if PROBLEMS[case.problem].stacked else case.batch,
        "tolerance": case.tolerance,
        "threads": job.threads,
        "host": socket.gethostname(),
        "node": kind_of_node(),
    }


def _yardstick(job: Job, instance: Instance) -> Row:
    """It is timed straight after a solve, since a shared machine's pace changes within seconds."""
    if not job.time_eigh:
        return {}
    call = partial(np.linalg.svd, full_matrices=False) if instance.factored else np.linalg.eigh
    with threadpool_limits(job.threads):
        times = timeit.repeat(partial(call, instance.data), number=1, repeat=job.repeats)
    return {"eigh_seconds": min(times)}


def pin_threads(threads: int) -> None:
    """For the workers, which inherit the environment."""
    os.environ.update({f"{name}_NUM_THREADS": str(threads) for name in _THREAD_VARIABLES})
    os.environ["VECLIB_MAXIMUM_THREADS"] = str(threads)
    # POT would otherwise spend seconds importing these, wherever they are installed.
    os.environ.update({f"POT_BACKEND_DISABLE_{name}": "1" for name in ("PYTORCH", "JAX")})


def supervise(job: Job, solver: Solver) -> Supervisor:
    warm_up = None if job.first_call else replace(job.case.warm_up(), sdp=job.sdp)
    return Supervisor(solver, job.options[solver.name], warm_up, job.seconds, job.memory_mb)


def reason_to_skip(job: Job, solver: Solver) -> str | None:
    if solver.name in job.too_large:
        return "past the size that `up_to` allows it"
    if solver.peer and locate(solver.peer) is None:
        return f"{solver.peer} is not installed"
    return None


def _run_solvers(job: Job, wanted: dict[str, dict[int, Scorer]], tuned: Path | None) -> Rows:
    rows: Rows = {}
    supervisors = []
    with ExitStack() as stack:
        for solver in (solver for solver in job.solvers if solver.name in wanted):
            if reason := reason_to_skip(job, solver):
                skipped = {"status": "skipped", "message": reason}
                rows |= {(solver.name, sample): skipped for sample in wanted[solver.name]}
            else:
                supervisors.append(stack.enter_context(supervise(job, solver)))
        # The processes start side by side, but nothing is timed until all are idle.
        for supervisor in supervisors:
            supervisor.await_import()
        for supervisor in supervisors:
            name = supervisor.solver.name
            own = _run_solver(supervisor, list(wanted[name].values()), job, tuned)
            rows |= {(name, sample): row for sample, row in zip(wanted[name], own, strict=True)}
    return rows


def _run_solver(
    supervisor: Supervisor, scorers: list[Scorer], job: Job, tuned: Path | None
) -> list[Row]:
    warm_up, offer = supervisor.warm_up, supervisor.choices(scorers[0].instance)
    if offer.choices is not None:
        supervisor.options = tune(supervisor, job, offer.choices, tuned)
    outcomes, yardsticks = [], []
    for scorer in scorers:
        outcome = offer if offer.status else supervisor.run(scorer.instance, job.repeats)
        outcomes.append((outcome, supervisor.idle_bytes))
        yardsticks.append(_yardstick(job, scorer.instance))
        if job.first_call:
            supervisor.stop()
    supervisor.stop()
    options = {"options": describe(supervisor.options)}
    rows = [
        _row(scorer, *pair) | options | yardstick
        for scorer, pair, yardstick in zip(scorers, outcomes, yardsticks, strict=True)
    ]
    is_wrong = ("failed", "inaccurate").__contains__
    wrong = [row for row in rows if is_wrong(row["status"])]
    if wrong and warm_up and is_wrong(_row(Scorer(warm_up), supervisor.rehearsal, 0)["status"]):
        for row in wrong:
            row["message"] = f"{WARM_UP_FAILED}; {row['message'] or 'inaccurate'}"
    return rows


def _row(scorer: Scorer, outcome: Outcome, idle_bytes: int) -> Row:
    row: Row = {"status": outcome.status, "seconds": outcome.seconds, "message": outcome.message}
    row["modelling_seconds"] = outcome.modelling_seconds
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

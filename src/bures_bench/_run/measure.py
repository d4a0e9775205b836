"""Timing one solver on a chunk of instances: one row for each, whatever happens."""

import os
import socket
import timeit
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bures_bench._run.job import Job
from bures_bench._run.machine import kind_of_node
from bures_bench._run.process import MEGABYTE
from bures_bench._run.supervisor import Supervisor
from bures_bench._run.worker import Outcome
from bures_bench._solving.grid import describe
from bures_bench._solving.instance import Instance
from bures_bench._storage import SITTING, WARM_UP_FAILED
from bures_bench.problems import PROBLEMS
from bures_bench.problems._scoring import Scorer

Row = dict[str, Any]

_LONGEST_MESSAGE = 2000


def measure(job: Job, chunk: dict[int, Scorer], chosen: int = 0) -> list[Row]:
    """`chosen` is the place of the tuned setting in the solver's grid."""
    scorers = [s._replace(instance=replace(s.instance, sdp=job.sdp)) for s in chunk.values()]
    with threadpool_limits(1):  # So that no thread of our own BLAS spins beside a timed solve.
        if job.skipped:
            rows = [{"status": "skipped", "message": job.skipped}] * len(scorers)
        elif job.solver.command:
            rows = _of_command(job, job.solver.command, scorers)
        else:
            rows = _of_function(job, scorers, chosen)
    return [_facts(job, *sample) | row for sample, row in zip(chunk.items(), rows, strict=True)]


def _of_command(job: Job, command: dict[str, Any], scorers: list[Scorer]) -> list[Row]:
    from bures_bench._run.command import run_command  # It imports SciPy, which takes a while.

    outcomes = run_command(job, command, [scorer.instance for scorer in scorers])
    return [
        _row(scorer, outcome)
        | _yardstick(job, scorer.instance)
        | {"options": describe(job.options)}
        for scorer, outcome in zip(scorers, outcomes, strict=True)
    ]


def _of_function(job: Job, scorers: list[Scorer], chosen: int) -> list[Row]:
    warm_up = None if job.first_call else job.case.warm_up(scorers[0].instance)
    runs = []
    with Supervisor(job, warm_up) as supervisor:
        offer = supervisor.choices(scorers[0].instance)
        if offer.choices is not None:
            supervisor.options = offer.choices.settings[chosen % len(offer.choices.settings)]
        for scorer in scorers:
            outcome = offer if offer.status else supervisor.run(scorer.instance, job.repeats)
            runs.append((scorer, outcome, supervisor.idle_bytes, _yardstick(job, scorer.instance)))
            if job.first_call:
                supervisor.stop()

    options = {"options": describe(supervisor.options)}
    rows = [_row(scorer, outcome, idle) | times | options for scorer, outcome, idle, times in runs]
    wrong = [row for row in rows if _is_wrong(row)]
    if wrong and warm_up and _is_wrong(_row(Scorer.of(warm_up), supervisor.warm_up_outcome)):
        for row in wrong:
            row["message"] = f"{WARM_UP_FAILED}; {row['message'] or 'inaccurate'}"
    return rows


def _is_wrong(row: Row) -> bool:
    return row["status"] in ("failed", "inaccurate")


def _facts(job: Job, sample: int, scorer: Scorer) -> Row:
    case, instance = job.case, scorer.instance
    input_bytes = sum(a.nbytes for a in (instance.data, instance.weights) if a is not None)
    return {
        "dimension": instance.dims[1] if instance.dims else instance.data.shape[-2],
        "sample": sample,
        "solver": job.solver.name,
        "optimum": float(np.mean(scorer.optimum)),
        "truth": scorer.truth,
        "scale": scorer.scale,
        "input_mb": input_bytes / MEGABYTE,
        "problem": case.problem,
        "ensemble": "" if case.file or case.dataset else case.ensemble,
        "matrices": len(instance.data) if PROBLEMS[case.problem].stacked else case.batch,
        "tolerance": case.tolerance,
        "threads": job.threads,
        "host": socket.gethostname(),
        "node": kind_of_node(),
        "sitting": os.environ.get(SITTING),
    }


def _yardstick(job: Job, instance: Instance) -> Row:
    """It is timed straight after a solve, since a shared machine's pace changes within seconds."""
    if not job.time_eigh:
        return {}
    call = PROBLEMS[instance.problem].yardstick(instance)
    with threadpool_limits(job.threads):
        times = timeit.repeat(call, number=1, repeat=job.repeats)
    return {"eigh_seconds": min(times)}


def _row(scorer: Scorer, outcome: Outcome, idle_bytes: int = 0) -> Row:
    copied = "status", "seconds", "message", "modelling_seconds", "wall_seconds"
    row = {name: getattr(outcome, name) for name in copied}
    if outcome.peak_bytes:
        row["peak_mb"] = round(outcome.peak_bytes / MEGABYTE, 2)
    if outcome.peak_bytes and idle_bytes:
        row["extra_mb"] = round(max(0, outcome.peak_bytes - idle_bytes) / MEGABYTE, 2)
    if answer := outcome.answer:
        row |= {"iterations": answer.iterations, "modelling_seconds": answer.modelling_seconds}
        try:
            row |= scorer.score(answer)
        except (ValueError, TypeError, IndexError) as error:
            row |= {"status": "failed", "message": f"unusable answer: {error}"}
    row["message"] = " ".join(row["message"].split())[:_LONGEST_MESSAGE]
    return row

"""What is said before a sweep starts: how much of it is new, and a guess at its time."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bures_bench._plan.sweep import Sweep
from bures_bench._run.measure import reason_to_skip, reusable_rows, stored_rows
from bures_bench._terminal.progress import duration

_JOB_SECONDS = 3.0  # To start a job, or to run a study.


class Forecast(NamedTuple):
    costs: dict[str, float]  # For each file that is still to be made, a guess at its seconds.
    line: str


def remarks(sweep: Sweep) -> Iterator[str]:
    if sweep.left_out:
        yield f"Defined but not listed in `run`, and so left out: {', '.join(sweep.left_out)}."


def forecast(sweep: Sweep, *, afresh: bool) -> Forecast:
    """Times come from the reference, where it has the same case."""
    times, stored = _reference_times(Path(sweep.config["reference"])), cache(stored_rows)
    costs = {path: 3 * _JOB_SECONDS for path in sweep.study_files if not Path(path).exists()}
    counts: Counter[str] = Counter()
    for path, job in zip(sweep.run_files, sweep.jobs.values(), strict=True):
        is_done = Path(path).exists() and not afresh
        known = {} if afresh or is_done else reusable_rows(job, stored(Path(path).parent))
        seconds = _JOB_SECONDS
        for solver in job.solvers:
            if reason_to_skip(job, solver):
                counts["skipped"] += len(job.samples)
                continue
            new = sum(not is_done and (solver.name, n) not in known for n in job.samples)
            own = times.get((job.experiment, job.label, solver.name))
            counts.update(new=new, kept=len(job.samples) - new, unknown=0 if own else new)
            seconds += new * job.repeats * (sum(own) / len(own) if own else 0.02)
        if not is_done:
            costs[path] = seconds

    line = f"{counts['new']:,} of {counts['new'] + counts['kept']:,} solves are new"
    line += f", and {counts['skipped']:,} more are skipped." if counts["skipped"] else "."
    if counts["new"] and not counts["unknown"]:
        line += f" At the reference's pace they take about {duration(sum(costs.values()))}."
    if counts["new"] and sweep.config["notice"]:
        line += f" {sweep.config['notice']}"
    return Forecast({str(Path(path).absolute()): cost for path, cost in costs.items()}, line)


def _reference_times(reference: Path) -> dict[tuple[str | None, ...], list[float]]:
    times = defaultdict(list)
    if (path := reference / "runs.csv").is_file():
        with path.open(encoding="utf-8", errors="replace", newline="") as stream:
            for row in csv.DictReader(stream):
                spent = (row.get(key) or 0 for key in ("seconds", "modelling_seconds"))
                key = tuple(row.get(name) for name in ("experiment", "case", "solver"))
                times[key].append(sum(map(float, spent)))
    return times

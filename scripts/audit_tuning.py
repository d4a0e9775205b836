"""Checks a finished sweep's tuning: `python scripts/audit_tuning.py RESULTS [EXPERIMENT...]`.

Each chosen setting runs against the rest of its grid, on instances that neither tuned nor timed it.
It fails if another setting is over 1.3 times as fast. Run nothing beside it.
"""

import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

from bures_bench._plan.jobs import plan
from bures_bench._report.results import Results
from bures_bench._run import measure, tuning

ALLOWED = 1.3


def audit(results: Results, experiments: list[str]) -> bool:
    worst = 1.0
    for job in plan(results.config).values():
        if job.samples[0] or (experiments and job.experiment not in experiments):
            continue
        measure.pin_threads(job.threads)
        runs = results.runs.query("experiment == @job.experiment and case == @job.label")
        scorer = tuning.scorers(job, tuning.SEED - 1)
        for solver in job.solvers:
            if not (chosen := runs.loc[runs["solver"] == solver.name, "options"].iloc[0]):
                continue
            with measure.supervise(job, solver) as supervisor:
                choices = supervisor.choices(scorer(0).instance).choices
                assert choices is not None
                choices.settings.sort(key=lambda options: tuning.describe(options) != chosen)
                first, *_ = trials = tuning.race(supervisor, choices, scorer)
            best = min(trials, key=lambda trial: trial.rank)
            ratio = (
                1.0 if best.fault else float("inf") if first.fault else first.seconds / best.seconds
            )
            print(
                f"{job.experiment} {job.label}, {solver.name}: {chosen} takes {ratio:.2f}", end=" "
            )
            print(f"times as long as {tuning.describe(best.options)}", flush=True)
            worst = max(worst, ratio)
    return worst <= ALLOWED


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(0 if audit(Results(Path(sys.argv[1])), sys.argv[2:]) else 1)

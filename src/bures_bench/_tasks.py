"""What the workflow's rules run: `python -m bures_bench._tasks TASK ARGUMENT...`.

Each task imports what it needs, so that a timed job's workers start without pandas.
"""

import importlib
import json
import os
import sys
import traceback
from collections import Counter
from pathlib import Path

from bures_bench._storage import AFRESH, FAILED, read_rows, write_rows, write_text


def measure(job_json: str, output: str) -> None:
    from bures_bench._plan.job import Job
    from bures_bench._run import measure

    job = Job.from_json(job_json)
    folder = Path(output).parent
    known = {} if AFRESH in os.environ else measure.reusable_rows(job, measure.stored_rows(folder))
    rows = measure.measure(job, known, folder.parents[1] / "tuning")
    write_rows(output, measure.COLUMNS, rows)
    counts = Counter(row["status"] for row in rows)
    print(f"{job.experiment} {job.label}:", ", ".join(f"{n} {s}" for s, n in counts.items()))


def study(spec_json: str, output: str) -> None:
    spec = json.loads(spec_json)
    rows = importlib.import_module(f"bures_bench._studies.{spec['study']}").study(spec)
    write_rows(output, list(rows[0]), rows)


def collect(listing: str) -> None:
    from bures_bench._run.collect import collect

    collect(**json.loads(Path(listing).read_text(encoding="utf-8")))


def verify(folder: str, output: str) -> None:
    from bures_bench._plan.reading import read_config
    from bures_bench._run.collect import broken_solvers

    rows = read_rows(Path(folder, "runs.csv"))
    custom = read_config(Path(folder, "config.yaml"))["custom_solvers"]
    if complaints := broken_solvers(rows, custom):
        raise SystemExit("\n".join(complaints))
    write_text(output, f"No built-in solver is broken in the sweep {rows[0]['sweep']}.\n")


def render(folder: str) -> None:
    from bures_bench._report.render import render
    from bures_bench._report.results import Results

    render(Results(Path(folder)))


def check(folder: str, reference: str) -> None:
    from bures_bench._report import regression
    from bures_bench._report.results import Results

    passed, account = regression.check(Results(Path(folder)), Results(Path(reference)))
    print(account)
    sys.exit(0 if passed else 1)


def update_reference(folder: str, reference: str, figures: str = "") -> None:
    from bures_bench._report import regression
    from bures_bench._report.results import Results

    regression.store(Results(Path(folder)), Path(reference), Path(figures) if figures else None)
    print(f"The reference is now in {reference}.")


if __name__ == "__main__":
    try:
        globals()[sys.argv[1]](*sys.argv[2:])
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
    except SystemExit as stop:
        sys.exit(f"{stop.code}\n{FAILED}" if isinstance(stop.code, str) else stop.code)
    except Exception:
        sys.exit(f"{traceback.format_exc()}{FAILED}")

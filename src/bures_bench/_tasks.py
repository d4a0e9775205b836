"""What the workflow's rules run: `python -m bures_bench._tasks TASK ARGUMENT...`.

Each task imports what it needs, so that a timed job's workers start without pandas.
"""

import importlib
import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from bures_bench._storage import read_rows, replacing, write_rows, write_text

_RESULTS = Path("results")


def measure(job_json: str, output: str) -> None:
    from bures_bench import _measure
    from bures_bench._job import Job

    job = Job.from_json(job_json)
    rows = _measure.measure(job)
    write_rows(output, _measure.COLUMNS, rows)
    counts = Counter(row["status"] for row in rows)
    print(
        f"{job.experiment} {job.label}:", ", ".join(f"{n} {status}" for status, n in counts.items())
    )


def study(name: str, spec_json: str, output: str) -> None:
    rows = importlib.import_module(f"bures_bench._studies.{name}").study(json.loads(spec_json))
    write_rows(output, list(rows[0]), rows)


def collect(listing: str) -> None:
    from bures_bench import _collect

    given = json.loads(Path(listing).read_text(encoding="utf-8"))
    _collect.collect(given["config"], given["parts"])


def verify(output: str) -> None:
    from bures_bench._collect import broken_solvers

    if complaints := broken_solvers(read_rows(_RESULTS / "runs.csv")):
        raise SystemExit("\n".join(complaints))
    write_text(output, "No built-in solver is broken.\n")


def figure(name: str) -> None:
    from bures_bench._artifacts.catalogue import FIGURE_FORMATS, FIGURES

    drawn = _build(FIGURES[name].module, name)
    for kind in FIGURE_FORMATS:
        with replacing(f"figures/{name}.{kind}") as partial:
            drawn.savefig(
                partial, dpi=200, metadata={"CreationDate": None} if kind == "pdf" else None
            )


def table(name: str) -> None:
    from bures_bench._artifacts.catalogue import TABLE_FORMATS, TABLES

    built = _build(TABLES[name].module, name)
    for kind in TABLE_FORMATS:
        write_text(_RESULTS / "tables" / f"{name}.{kind}", getattr(built, kind)())


def overview(output: str) -> None:
    write_text(output, _build("overview", "overview"))


def check(reference: str) -> None:
    from bures_bench import _regression
    from bures_bench._artifacts.results import Results

    passed, account = _regression.check(Results(_RESULTS), Results(Path(reference)))
    print(account)
    sys.exit(0 if passed else 1)


def update_reference(reference: str, figures: str = "") -> None:
    from bures_bench import _regression
    from bures_bench._artifacts.results import Results

    _regression.store(Results(_RESULTS), Path(reference), Path(figures) if figures else None)
    print(f"The reference is now in {reference}.")


def _build(module: str, name: str) -> Any:
    from bures_bench._artifacts.results import Results

    return getattr(importlib.import_module(f"bures_bench._artifacts.{module}"), name)(
        Results(_RESULTS)
    )


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])

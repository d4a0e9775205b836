"""Joining the jobs' rows, recording the set-up, and noticing a solver that we have broken."""

import json
from collections import defaultdict
from collections.abc import Container, Sequence
from pathlib import Path

import yaml

from bures_bench._plan.reading import Config
from bures_bench._plan.roster import BUILT_IN
from bures_bench._run.machine import describe_machine
from bures_bench._run.measure import COLUMNS, WARM_UP_FAILED
from bures_bench._storage import RESULTS_FORMAT, read_rows, write_rows, write_text


def collect(config: Config, parts: list[str], sweep: str, studies: Sequence[str] = ()) -> None:
    folder = Path(config["output"]) / "results"

    def join(path: Path, columns: Sequence[str], rows: list[dict[str, str]]) -> None:
        stamped = ({name: row.get(name) for name in columns} | {"sweep": sweep} for row in rows)
        write_rows(path, [*columns, "sweep"], stamped)

    columns = [name for name in COLUMNS if name != "key"]
    join(folder / "runs.csv", columns, [row for part in parts for row in read_rows(part)])
    for name, path in zip(config["studies"], studies, strict=True):
        rows = read_rows(path)
        join(folder / "studies" / f"{name}.csv", list(rows[0]), rows)
    text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True)
    write_text(folder / "config.yaml", f"# The sweep {sweep}\n{text}")
    machine = {"format": RESULTS_FORMAT, "sweep": sweep} | describe_machine()
    write_text(folder / "machine.json", json.dumps(machine, indent=2) + "\n")


def broken_solvers(rows: list[dict[str, str]], custom: Container[str] = ()) -> list[str]:
    """A line for each built-in solver that solved nothing of a problem through our fault.

    A baseline or a peer may fail on hard input. If it fails the easy warm-up too, we broke it.
    """
    groups = defaultdict(list)
    for row in rows:
        if not row["tolerance"] and row["solver"] not in custom:
            groups[row["solver"], row["problem"]].append(row)
    complaints = []
    for (name, problem), own in groups.items():
        if name not in BUILT_IN or any(row["status"] == "solved" for row in own):
            continue
        faults = [
            row["message"] or f"an error of {row['error']}"
            for row in own
            if row["status"] in ("failed", "inaccurate")
            and (name == "accelerated" or row["message"].startswith(WARM_UP_FAILED))
        ]
        if faults:
            complaints.append(f"{name} solved no {problem} problem: {faults[0]}")
    return complaints

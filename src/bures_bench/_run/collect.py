"""Joining the jobs' rows, recording the set-up, and noticing a solver that we have broken."""

import json
from collections import defaultdict
from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any

import yaml

from bures_bench._run.machine import describe_machine
from bures_bench._storage import (
    RESULTS_FORMAT,
    WARM_UP_FAILED,
    digest,
    read_rows,
    write_rows,
    write_text,
)

COLUMNS = (
    "experiment", "case", "dimension", "sample", "solver", "status", "seconds", "iterations",
    "value", "error", "matrix_error", "optimum", "scale", "modelling_seconds", "peak_mb",
    "extra_mb", "input_mb", "eigh_seconds", "problem", "ensemble", "matrices", "threads", "host",
    "message", "tolerance", "truth", "node", "options", "sweep", "sitting", "wall_seconds",
)  # fmt: skip


def collect(
    config: dict[str, Any], name: str, parts: dict[str, dict[str, str]], studies: Iterable[str] = ()
) -> None:
    """`parts` has the experiment and the case of each job's file."""
    folder = Path(config["output"]) / "results"
    rows = [row | place for path, place in parts.items() for row in read_rows(path)]
    stamp = {"sweep": (sweep := f"{name} {digest(rows)[:6]}")}
    write_rows(folder / "runs.csv", [row | stamp for row in rows], COLUMNS)
    for path in studies:
        write_rows(folder / "studies" / Path(path).name, [row | stamp for row in read_rows(path)])
    text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True)
    write_text(folder / "config.yaml", f"# The sweep {sweep}\n{text}")
    machine = {"format": RESULTS_FORMAT} | stamp | describe_machine()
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
        faults = [
            row["message"] or f"an error of {row['error']}"
            for row in own
            if row["status"] in ("failed", "inaccurate")
            and (name == "accelerated" or row["message"].startswith(WARM_UP_FAILED))
        ]
        if faults and not any(row["status"] == "solved" for row in own):
            complaints.append(f"{name} solved no {problem} problem: {faults[0]}")
    return complaints

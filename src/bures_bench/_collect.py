"""Joining the jobs' rows, recording the set-up, and noticing a solver that we have broken."""

import contextlib
import json
import os
import platform
from collections import defaultdict
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
import yaml
from threadpoolctl import threadpool_info

from bures_bench._config import Config
from bures_bench._measure import COLUMNS, WARM_UP_FAILED
from bures_bench._roster import BUILT_IN
from bures_bench._storage import RESULTS_FORMAT, read_rows, write_rows, write_text

_PACKAGES = (
    "bures", "numpy", "scipy", "cvxpy", "scs", "clarabel", "pot", "pyriemann", "qics",
    "toqito", "scikit-learn", "snakemake",
)  # fmt: skip


def collect(config: Config, parts: list[str]) -> None:
    write_rows("results/runs.csv", COLUMNS, [row for part in parts for row in read_rows(part)])
    write_text(
        "results/config.yaml", yaml.safe_dump(config, sort_keys=False, default_flow_style=None)
    )
    write_text("results/machine.json", json.dumps(_machine(), indent=2) + "\n")


def broken_solvers(rows: list[dict[str, str]]) -> list[str]:
    """A line for each built-in solver that solved nothing of a problem through our fault.

    A baseline or a peer may fail on hard input. If it fails the easy warm-up too, we broke it.
    """
    groups = defaultdict(list)
    for row in rows:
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


def _machine() -> dict[str, Any]:
    versions = {}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    shown = ("internal_api", "version", "architecture")
    return {
        "format": RESULTS_FORMAT,
        "cpu": _cpu(),
        "cores": os.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 1e9),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "blas": [" ".join(str(lib.get(key)) for key in shown) for lib in threadpool_info()],
        "versions": versions,
    }


def _cpu() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()

"""Comparing a sweep with stored reference results, on what does not depend on the machine."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from bures_bench._artifacts.catalogue import FIGURE_FORMATS, FIGURES, TABLES, available
from bures_bench._artifacts.results import Results, time_ratio
from bures_bench._artifacts.table import Table
from bures_bench._roster import find_solver
from bures_bench._scoring import SOLVED_WITHIN
from bures_bench._storage import RESULTS_FORMAT, replacing

VALUE_TOLERANCE = 1e-8
STEP_RISE, STEP_SLACK = 1.2, 3
# A timeout counts as a lost solve only if the limit is this many times the reference's time.
CLEAR_TIMEOUT = 30

_KEY = ["experiment", "case", "sample", "solver"]


class Change(NamedTuple):
    what: str
    where: str
    reference: str
    now: str


def check(now: Results, reference: Results) -> tuple[bool, str]:
    """Whether the sweep passes, and a short account of what moved."""
    _require_readable(reference.folder)
    pairs = reference.attempted().merge(now.runs, on=_KEY, how="left", suffixes=("_was", ""))
    changes = [*_rows(pairs), *_steps(pairs), *_verdicts(now, reference)]
    parts = [_speed(now, reference).md()]
    if changes:
        moved = pd.DataFrame(changes)
        counts = ", ".join(f"{n} x {what}" for what, n in moved["what"].value_counts().items())
        shown = moved.groupby("what", sort=False).head(6)
        parts.append(
            Table("What moved", f"FAILED: {counts}. At most six of each are shown.", shown).md()
        )
    else:
        parts.append(f"Passed: {len(pairs):,} runs agree with {reference.folder}.\n")
    return not changes, "\n".join(parts)


def store(now: Results, reference: Path, figures: Path | None) -> None:
    """Make the sweep the reference. Only files of the names that a sweep writes are replaced."""
    names = ["runs.csv", "config.yaml", "machine.json"]
    names += [
        f"tables/{name}.{kind}" for name in available(TABLES, now.config) for kind in ("csv", "md")
    ]
    names += [f"studies/{name}.csv" for name in now.config["studies"] if name == "counterexamples"]
    copies = [(now.folder / name, reference / name) for name in names]
    if figures is not None:
        drawn = [
            f"{name}.{kind}" for name in available(FIGURES, now.config) for kind in FIGURE_FORMATS
        ]
        copies += [(Path("figures") / name, figures / name) for name in drawn]
    for source, target in copies:
        with replacing(target) as partial:
            shutil.copyfile(source, partial)


def _require_readable(folder: Path) -> None:
    if not (folder / "machine.json").exists():
        raise SystemExit(
            f"There is no reference in {folder}: make one with the target update_reference."
        )
    version = json.loads((folder / "machine.json").read_text(encoding="utf-8"))["format"]
    if version > RESULTS_FORMAT:
        raise SystemExit(f"{folder} has format {version}, from a later release: upgrade bures.")


def _is_third_party(solver: str) -> bool:
    """Their steps and last digits change with their versions and with the BLAS."""
    return solver.startswith("sdp") or find_solver(solver, {}).peer is not None


def _rows(pairs: pd.DataFrame) -> Iterator[Change]:
    for row in pairs.itertuples():
        where = f"{row.experiment} {row.case}, sample {row.sample}, {row.solver}"
        if pd.isna(row.status):
            yield Change("missing row", where, row.status_was, "")
        elif abs(row.optimum - row.optimum_was) > VALUE_TOLERANCE * row.scale:
            yield Change("changed optimum", where, f"{row.optimum_was:.12g}", f"{row.optimum:.12g}")
        elif row.solved_was and not row.solved:
            if _is_clear_loss(row):
                yield Change("lost solve", where, "solved", row.status)
        elif row.solved_was:
            allowed = (
                2 * SOLVED_WITHIN
                if _is_third_party(row.solver)
                else VALUE_TOLERANCE + 10 * row.error_was
            )
            if abs(row.value - row.value_was) > allowed * row.scale:
                yield Change("changed value", where, f"{row.value_was:.12g}", f"{row.value:.12g}")


def _is_clear_loss(row: Any) -> bool:
    if row.status == "timeout":
        return bool(
            row.seconds > CLEAR_TIMEOUT * (row.seconds_was + _or_zero(row.modelling_seconds_was))
        )
    # A rival that only just solved an instance may miss it under other rounding.
    marginal = row.error_was > SOLVED_WITHIN / 100 or row.message_was
    return not (_is_third_party(row.solver) and marginal and row.status != "skipped")


def _or_zero(value: float) -> float:
    return 0 if pd.isna(value) else value


def _steps(pairs: pd.DataFrame) -> Iterator[Change]:
    both = pairs[pairs["solved_was"] & (pairs["status"] == "solved")].dropna(
        subset=["iterations", "iterations_was"]
    )
    totals = both.groupby(["experiment", "solver"], sort=False)[
        ["iterations_was", "iterations"]
    ].sum()
    for (experiment, solver), (before, after) in totals.iterrows():
        if not _is_third_party(solver) and after > STEP_RISE * before + STEP_SLACK:
            yield Change("more steps", f"{experiment}, {solver}", f"{before:.0f}", f"{after:.0f}")


def _mathematical_verdicts(results: Results) -> dict[str, str]:
    if "claims" not in available(TABLES, results.config):
        return {}
    claims = pd.read_csv(results.folder / "tables" / "claims.csv")
    tested = claims[(claims["kind"] == "mathematical") & (claims["verdict"] != "not tested")]
    return dict(zip(tested["claim"], tested["verdict"], strict=True))


def _verdicts(now: Results, reference: Results) -> Iterator[Change]:
    current = _mathematical_verdicts(now)
    for claim, before in _mathematical_verdicts(reference).items():
        if current.get(claim) != before:
            yield Change("changed verdict", claim, before, current.get(claim, "not tested"))


def _speed(now: Results, reference: Results) -> Table:
    rows = []
    for solver in now.attempted()["solver"].unique():
        ratios = [time_ratio(r.attempted(), solver, "accelerated") for r in (reference, now)]
        if solver != "accelerated" and any(ratios):
            rows.append([solver, *(str(ratio or "") for ratio in ratios)])
    data = pd.DataFrame(rows, columns=["solver", "reference", "now"])
    return Table(
        "Time over accelerated's", "Geometric means, for information: speed never fails.", data
    )

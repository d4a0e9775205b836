"""Comparing a sweep with stored reference results, on what does not depend on the machine."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from bures_bench._plan.config import NOT_MEASURED
from bures_bench._plan.roster import BUILT_IN
from bures_bench._report import catalogue
from bures_bench._report.claims.verdict import NOT_TESTED
from bures_bench._report.ratios import time_ratio
from bures_bench._report.results import Results
from bures_bench._report.tables.table import Table
from bures_bench._storage import RESULTS_FORMAT, keep_only, replacing
from bures_bench.problems._scoring import SOLVED_WITHIN

VALUE_TOLERANCE = 1e-8
STEP_RISE, STEP_SLACK = 1.2, 3
# A timeout counts as a lost solve only if the limit is this many times the reference's time.
CLEAR_TIMEOUT = 30

_KEY = ["experiment", "case", "sample", "solver", "tolerance"]
_ADVICE = (
    "The check failed. If the change is a fault, mend it. If it is intended, store the new results "
    "with the target update_reference (in a checkout: make reference PRESET=NAME), and commit them."
)


class Change(NamedTuple):
    what: str
    where: str
    reference: str
    now: str


def check(now: Results, reference: Results) -> tuple[bool, str]:
    """Whether the sweep passes, and a short account of what moved."""
    _require_readable(reference)
    earlier = reference.runs[reference.runs["status"] != "skipped"]
    pairs = earlier.merge(now.runs, on=_KEY, how="left", suffixes=("_was", ""))
    custom = now.config["custom_solvers"]
    pairs["third_party"] = [
        name not in custom and _is_third_party(name) for name in pairs["solver"]
    ]
    # Tuning goes by time, so it may choose otherwise; the steps and last digits then differ too.
    pairs["retuned"] = pairs["options"] != pairs["options_was"]
    changes = [*_rows(pairs), *_steps(pairs), *_verdicts(now, reference)]
    parts = [*_other_config(now, reference), _speed(now, reference).md()]
    if changes:
        moved = pd.DataFrame(changes)
        counts = ", ".join(f"{n} x {what}" for what, n in moved["what"].value_counts().items())
        shown = moved.groupby("what", sort=False).head(6)
        parts.append(
            Table("What moved", f"FAILED: {counts}. At most six of each are shown.", shown).md()
        )
        parts.append(_ADVICE)
    else:
        parts.append(f"Passed: {len(pairs):,} runs agree with {reference.folder}.\n")
    return not changes, "\n".join(parts)


def store(now: Results) -> None:
    """Make the sweep the reference. Only files of the names that a sweep writes are replaced."""
    config, reference = now.config, Path(now.config["reference"])
    kept = [now.folder / name for name in ("runs.csv", "config.yaml", "machine.json")]
    kept += [
        now.folder / "studies" / f"{n}.csv" for n in config["studies"] if n == "counterexamples"
    ]
    made = [path for artifact in catalogue.artifacts(config) for path in artifact.paths(config)]
    kept += [path for path in made if path.suffix in (".csv", ".md")]
    copies = {reference: {path: reference / path.relative_to(now.folder) for path in kept}}
    if config["reference_figures"]:
        figures = Path(config["reference_figures"])
        drawn = [path for path in made if path.parent.name == "figures"]
        copies.setdefault(figures, {}).update({path: figures / path.name for path in drawn})
    for folder, own in copies.items():
        for source, target in own.items():
            with replacing(target) as partial:
                shutil.copyfile(source, partial)
        keep_only(list(own.values()), folder / ".stored.json")


def _require_readable(reference: Results) -> None:
    folder = reference.folder
    if not (folder / "machine.json").exists():
        raise SystemExit(
            f"There is no reference in {folder}: make one with the target update_reference."
        )
    if (version := reference.machine["format"]) > RESULTS_FORMAT:
        raise SystemExit(f"{folder} has format {version}, from a later release: upgrade bures.")


def _other_config(now: Results, reference: Results) -> Iterator[str]:
    def differences(new: Any, old: Any, place: str) -> Iterator[str]:
        if isinstance(new, dict) and isinstance(old, dict):
            for key in [key for key in old if key in new and key not in NOT_MEASURED]:
                yield from differences(new[key], old[key], f"{place}.{key}".lstrip("."))
        elif new != old:
            yield f"{place} was {old}, and is {new}"

    if found := list(differences(now.config, reference.config, "")):
        more = [f"and {len(found) - 5} more"] * (len(found) > 5)
        listed = "".join(f"\n  {line}" for line in found[:5] + more)
        yield f"The reference in {reference.folder} was made with another config:{listed}\n"


def _is_third_party(solver: str) -> bool:
    """Their steps and last digits change with their versions and with the BLAS."""
    return any(found.reads or found.peer for found in BUILT_IN.get(solver, {}).values())


def _rows(pairs: pd.DataFrame) -> Iterator[Change]:
    for row in pairs.itertuples():
        where = f"{row.experiment} {row.case}, sample {row.sample}, {row.solver}"
        if pd.isna(row.status):
            yield Change("missing row", where, row.status_was, "")
        elif abs(row.optimum - row.optimum_was) > VALUE_TOLERANCE * row.scale:
            yield Change("changed optimum", where, f"{row.optimum_was:.12g}", f"{row.optimum:.12g}")
        elif pd.notna(row.tolerance):
            continue  # Such a run stops short on purpose.
        elif row.solved_was and not row.solved:
            if _is_clear_loss(row):
                yield Change("lost solve", where, "solved", row.status)
        elif row.solved_was:
            is_loose = row.third_party or row.retuned
            allowed = 2 * SOLVED_WITHIN if is_loose else VALUE_TOLERANCE + 10 * row.error_was
            if abs(row.value - row.value_was) > allowed * row.scale:
                yield Change("changed value", where, f"{row.value_was:.12g}", f"{row.value:.12g}")


def _is_clear_loss(row: Any) -> bool:
    if row.status == "timeout":
        return bool(
            row.seconds > CLEAR_TIMEOUT * (row.seconds_was + _or_zero(row.modelling_seconds_was))
        )
    # A rival that only just solved an instance may miss it under other rounding.
    marginal = row.error_was > SOLVED_WITHIN / 100 or row.message_was
    return not (row.third_party and marginal and row.status != "skipped")


def _or_zero(value: float) -> float:
    return 0 if pd.isna(value) else value


def _steps(pairs: pd.DataFrame) -> Iterator[Change]:
    both = pairs[
        pairs["solved_was"]
        & (pairs["status"] == "solved")
        & ~(pairs["third_party"] | pairs["retuned"])
    ].dropna(subset=["iterations", "iterations_was"])
    totals = both.groupby(["experiment", "solver"], sort=False)[
        ["iterations_was", "iterations"]
    ].sum()
    for (experiment, solver), (before, after) in totals.iterrows():
        if after > STEP_RISE * before + STEP_SLACK:
            yield Change("more steps", f"{experiment}, {solver}", f"{before:.0f}", f"{after:.0f}")


def _mathematical_verdicts(results: Results) -> dict[tuple[str, str], str]:
    """By claim and rule. A verdict under another rule, from another release, does not compare."""
    path = results.folder / "tables" / "claims.csv"
    claims = pd.read_csv(path).query("kind == 'mathematical'").itertuples() if path.exists() else []
    return {(row.claim, row.rule): row.verdict for row in claims}


def _verdicts(now: Results, reference: Results) -> Iterator[Change]:
    current = _mathematical_verdicts(now)
    for (claim, rule), before in _mathematical_verdicts(reference).items():
        if before != NOT_TESTED and current.get((claim, rule), before) != before:
            yield Change("changed verdict", claim, before, current[claim, rule])


def _speed(now: Results, reference: Results) -> Table:
    base, rows = now.baseline(now.attempted()), []
    for solver in now.attempted()["solver"].unique():
        ratios = [time_ratio(r.attempted(), solver, base) for r in (reference, now)]
        if solver != base and any(ratios):
            rows.append([solver, *(str(ratio or "") for ratio in ratios)])
    data = pd.DataFrame(rows, columns=["solver", "reference", "now"])
    return Table(
        f"Time over {base}'s", "Geometric means, for information: speed never fails.", data
    )

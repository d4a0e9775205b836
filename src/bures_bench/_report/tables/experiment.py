"""The table of one experiment."""

import pandas as pd

from bures_bench._report.results import Results, at_least, base_solver, time_ratio
from bures_bench._report.tables.table import Table


def times(results: Results, name: str) -> Table:
    runs, rows = results.attempted(name), []
    base = base_solver(runs)
    for (case, solver), own in runs.groupby(["case", "solver"], sort=False):
        seconds = own.loc[own["timed"], "seconds"]
        ratio = time_ratio(runs[runs["case"] == case], solver, base)
        rows.append(
            {
                "case": case,
                "solver": solver,
                "runs": len(own),
                "solved": own["solved"].sum(),
                "cut_off": own["cut_off"].sum(),
                "median_seconds": seconds.median(),
                "least_seconds": seconds.min(),
                "most_seconds": seconds.max(),
                "ratio": ratio.mean if ratio else None,
                "worst_error": own["error"].max(),
                "extra_mb": own["extra_mb"].max(),
                "input_mb": own["input_mb"].max(),
                "yardsticks": (seconds / own["eigh_seconds"]).median(),
                "options": "; ".join(own["options"].unique()),
            }
        )
    data = pd.DataFrame(rows) if rows else pd.DataFrame(columns=["case", "solver"])
    order = {case: place for place, case in enumerate(runs["case"].unique())}
    data = data.sort_values("case", key=lambda cases: cases.map(order), kind="stable")
    shown = pd.DataFrame(
        [
            [
                r.case,
                r.solver,
                f"{r.solved} of {r.runs}",
                at_least(r.median_seconds, 2 * r.cut_off >= r.runs),
                at_least(r.ratio, r.cut_off),
                r.worst_error,
                r.extra_mb,
                r.yardsticks,
                r.options.strip("{}").replace('"', ""),
            ]
            for r in data.itertuples()
        ],
        columns=[
            "case",
            "solver",
            "solved",
            "median seconds",
            "ratio",
            "worst error",
            "added MB",
            "yardsticks",
            "options",
        ],
    )
    if not any(shown["options"]):
        shown = shown.drop(columns="options")
    has_yardstick = shown["yardsticks"].notna().any()
    if not has_yardstick:
        shown = shown.drop(columns="yardsticks")
    note = (
        f"The problem is {results.config['experiments'][name]['problem']}; "
        f"{results.conditions(name)}. "
        f"The ratio is the geometric mean of the time over {base}'s. Times are of runs that solved "
        "their instance or were cut off, and ≥ marks the lower bound that the latter give."
        + " A yardstick is one eigh of the input, or one thin SVD of a factor." * int(has_yardstick)
        + "".join(f" Skipped {line}." for line in results.skipped(name))
    )
    return Table(f"The experiment {name}", note, data, shown)


def tolerances(results: Results, name: str) -> Table:
    data = (
        results.by_tolerance(name)
        .assign(seconds=lambda runs: runs["seconds"].where(runs["error"].notna()))
        .groupby(["case", "solver", "tolerance"], sort=False)
        .agg(
            runs=("status", "size"),
            answers=("error", "count"),
            median_seconds=("seconds", "median"),
            median_error=("error", "median"),
        )
        .reset_index()
        .sort_values(["case", "solver"], kind="stable")
    )
    note = f"Medians are over the runs that gave an answer; {results.conditions(name)}."
    return Table(f"The experiment {name}", note, data)

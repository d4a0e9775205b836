"""The paper's tables and its large case."""

import itertools

import pandas as pd

from bures_bench._report.figures.style import looks
from bures_bench._report.results import Results, at_least, beats, of_equal_sides, time_ratio
from bures_bench._report.selection import PAPER_SIZES, PRINTED_SDPS
from bures_bench._report.tables.table import Table

PAPER_ORDER = {
    "fixed_point": "FP",
    "sdp": "SDP",
    "sdp_direct": "direct SDP",
    "rgd": "RGD",
    "pgd": "PGD",
}

# Mean seconds in the paper's runtime table: MATLAB and SDPT3 on a 2.42 GHz laptop.
_PUBLISHED = {
    "fixed_point": {2: 0.007, 4: 0.02},
    **{name: {2: 0.44, 4: 1.04} for name in PRINTED_SDPS},
    "rgd": {2: 10.89, 4: 55.45},
    "pgd": {2: 396.57, 4: 530.81},
}
_GUARANTEES = {
    "pgd": ("Dimension-independent", "Slow"),
    "rgd": ("Dimension-independent", "Slow"),
    "fixed_point": ("Dimension-dependent", "Fast"),
}
_SLOW_RATIO = 10


def barycenter_runtime(results: Results, name: str) -> Table:
    rows = []
    shown: dict[str, dict[str, str]] = {}
    for (solver, case), runs in results.attempted(name).groupby(["solver", "case"], sort=False):
        dimension, cut_off = runs["dimension"].iloc[0], int(runs["cut_off"].sum())
        mean = runs.loc[runs["timed"], "seconds"].mean()
        published = (
            _PUBLISHED.get(solver, {}).get(dimension) if runs["matrices"].iloc[0] == 3 else None
        )
        failed = int(runs["failed"].sum())
        rows.append(
            {
                "solver": solver,
                "case": case,
                "dimension": dimension,
                "mean_seconds": mean,
                "is_lower_bound": cut_off > 0,
                "runs": len(runs),
                "cut_off": cut_off,
                "failed": failed,
                "paper_seconds": published,
            }
        )
        shown.setdefault(solver, {"Algorithm": looks(results)[solver].label}).update(
            {
                f"d = {case}: seconds": at_least(mean, cut_off),
                f"d = {case}: cut off": f"{cut_off} of {len(runs)}"
                + (f", {failed} failed" if failed else ""),
                f"d = {case}: paper": "" if published is None else str(published),
            }
        )
    note = (
        "Mean solve time. A run that was cut off counts at the time it had used, and ≥ marks the "
        "lower bound that results. The paper used MATLAB and SDPT3 on a laptop."
    )
    laid_out = pd.DataFrame(list(shown.values()) or {"Algorithm": []})
    return Table("Barycenter runtimes", note, pd.DataFrame(rows), laid_out)


def comparison(results: Results, name: str) -> Table:
    runs, rows = results.attempted(name), []
    for solver, (guarantee, published) in _GUARANTEES.items():
        ratio = time_ratio(runs, solver, "fixed_point")
        if ratio is None:
            verdict = "Not run"
        elif ratio.mean >= _SLOW_RATIO:
            verdict = "Slow"
        else:
            verdict = "Undecided" if ratio.cut_off else "Fast"
        rows.append(
            {
                "algorithm": PAPER_ORDER[solver],
                "theoretical_convergence": guarantee,
                "practical_performance": verdict,
                "time_over_FP": str(ratio or ""),
                "cut_off": f"{ratio.cut_off} of {ratio.instances}" if ratio else "",
                "in_the_paper": published,
            }
        )
    note = (
        f"The guarantees are as the paper lists them. Slow means at least {_SLOW_RATIO} times FP's "
        "time, as a geometric mean over the barycenter experiment; ≥ marks a lower bound."
    )
    return Table("The algorithms compared", note, pd.DataFrame(rows))


def large_case(results: Results, name: str) -> Table:
    runs = of_equal_sides(results.attempted(name))
    runs = runs[runs["dimension"] > max(PAPER_SIZES["entropy"])]
    data = (
        runs.assign(seconds=runs["seconds"].where(runs["timed"]))
        .groupby(["dimension", "solver"], sort=False)
        .agg(
            runs=("status", "size"),
            solved=("solved", "sum"),
            cut_off=("cut_off", "sum"),
            mean_seconds=("seconds", "mean"),
            modelling_seconds=("modelling_seconds", "mean"),
            peak_mb=("peak_mb", "max"),
            extra_mb=("extra_mb", "max"),
        )
        .reset_index()
    )
    shown = data.assign(mean_seconds=list(map(at_least, data["mean_seconds"], data["cut_off"])))
    note = (
        "Max-conditional entropy. The peak is the whole process's resident memory, and extra is "
        "its rise over the idle, warmed-up process; ≥ marks a mean that includes cut-off runs. The "
        "paper reports, at dimension 12, about twenty minutes for the printed SDP and under a "
        "second for the fixed point."
    )
    return Table("The large case", note, data, shown)


def ensembles(results: Results, name: str) -> Table:
    rows = []
    for _, runs in results.attempted(name).groupby("case", sort=False):
        row = {"ensemble": runs["ensemble"].iloc[0], "dimension": runs["dimension"].iloc[0]}
        for solver, own in runs[runs["timed"]].groupby("solver", sort=False):
            cut_off = own["cut_off"].sum()
            median = at_least(own["seconds"].median(), 2 * cut_off >= len(own))
            row[solver] = median + (f" ({cut_off} of {len(own)} cut off)" if cut_off else "")
        rows.append(row | {"order": observed_order(runs)})
    note = (
        "Median seconds for a barycenter; ≥ marks a lower bound. In the order, fastest first, one "
        "solver precedes another if it is faster on most instances that either solved, and ~ means "
        "that this leaves them undecided."
    )
    return Table("The order by ensemble", note, pd.DataFrame(rows or {"ensemble": []}))


def observed_order(runs: pd.DataFrame) -> str:
    present = [solver for solver in PAPER_ORDER if solver in set(runs["solver"])]
    ranked = sorted(present, key=lambda a: -sum(bool(beats(runs, a, b)) for b in present if b != a))
    joined = [
        f"{'<' if beats(runs, a, b) else '~'} {PAPER_ORDER[b]}"
        for a, b in itertools.pairwise(ranked)
    ]
    return " ".join([*(PAPER_ORDER[solver] for solver in ranked[:1]), *joined])

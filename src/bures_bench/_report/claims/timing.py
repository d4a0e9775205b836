"""Claims that are judged by time and memory. The paper's SDP is the printed one, at its fastest.

A sweep without it is judged on another form, and the verdict says so.
"""

import itertools
import math
from collections.abc import Iterable

import pandas as pd

from bures_bench._report import selection
from bures_bench._report.claims.verdict import (
    NOT_REPRODUCED,
    Claim,
    Finding,
    shortfall,
    states_of,
    verdict,
    within_assumptions,
)
from bures_bench._report.ratios import fastest_rival, paired
from bures_bench._report.results import Results, at_least, number
from bures_bench._report.selection import PAPER_SIZES, PRINTED_SDPS, SDPS

_FEWEST_PRINTED = 3  # The printed SDP takes minutes for each state at the paper's largest sizes.
_TABLE_SIZES, _TABLE_SAMPLES = (2, 4), 20
_LOWER_BOUND = "a lower bound, from runs that were cut off"
_OTHER_FORM = "the whitened SDP, which is faster and leaner than the printed one"


def _sdps(runs: pd.DataFrame) -> list[str]:
    """The nearest that these runs have to the paper's SDP: printed, and run to the end."""
    finished = runs.groupby("solver")["solved"].all()
    present = runs.loc[runs["timed"] | runs["extra_mb"].notna(), "solver"].unique()
    printed = [name for name in PRINTED_SDPS if name in present]
    others = [name for name in SDPS if name in present]
    # One that was cut off may yet be the fastest, unless it had already taken longer.
    means = runs["seconds"].where(runs["timed"]).groupby(runs["solver"]).mean()
    best = min((means[name] for name in printed if finished[name]), default=math.inf)
    return [name for name in printed if finished[name] or not means[name] > best] or others


def _rests_on(solvers: Iterable[str], is_bound: object) -> str:
    parts = [_OTHER_FORM] * any(name not in PRINTED_SDPS for name in solvers)
    return ", and ".join(parts + [_LOWER_BOUND] * bool(is_bound))


def _at_largest_size(results: Results, problem: str) -> pd.DataFrame:
    runs = within_assumptions(results, problem)
    return runs[runs["dimension"] == PAPER_SIZES[problem][-1]]


def _orders_of_magnitude(results: Results) -> Finding:
    if reason := shortfall(results):
        return Finding(reason)
    parts, ratios = [], {}
    for problem, sizes in PAPER_SIZES.items():
        runs = _at_largest_size(results, problem)
        where = f"{problem} at dimension {sizes[-1]}"
        own = runs[runs["solver"] == "fixed_point"]
        if lost := (~own["solved"]).sum():
            return Finding(
                f"The fixed point left {lost} of {len(own)} unsolved for {where}.", NOT_REPRODUCED
            )
        found = fastest_rival(runs, "fixed_point", _sdps(runs), or_cut_off=True)
        if found is None or found[1].instances < _FEWEST_PRINTED:
            return Finding(f"No SDP was timed on {_FEWEST_PRINTED} states for {where}.")
        sdp, ratio = found
        parts.append(f"{ratio} for {where} ({results.label(sdp)}, {ratio.instances} states)")
        ratios[problem] = found
    measured = f"The SDP's time over the fixed point's is {', and '.join(parts)}."
    solvers, leads = zip(*ratios.values(), strict=True)
    least, is_bound = min(lead.mean for lead in leads), any(lead.cut_off for lead in leads)
    return Finding(measured, verdict([least >= 10, least >= 100]), _rests_on(solvers, is_bound))


def _memory(results: Results) -> Finding:
    runs = _at_largest_size(results, "entropy")
    sdps = _sdps(runs) or PRINTED_SDPS
    pairs = pd.concat([paired(runs, name, "fixed_point", timed=False) for name in sdps])
    if pairs["extra_mb_1"].isna().all():
        return Finding("No SDP's memory was measured for entropy at dimension 7.")
    if not pairs["solved_2"].all():
        return Finding("The fixed point did not solve every state there.", NOT_REPRODUCED)
    theirs, ours = pairs.groupby("solver_1")["extra_mb_1"].max(), pairs["extra_mb_2"].max()
    leanest, least = theirs.idxmin(), theirs.min()
    is_bound = pairs.loc[pairs["solver_1"] == leanest, "cut_off_1"].any()
    measured = (
        f"For entropy at dimension 7, the {results.label(leanest)} adds "
        f"{at_least(least, is_bound)} MB to its process, and the fixed point {number(ours)} MB."
    )
    checks = [least > factor * ours for factor in (1, 10)]
    return Finding(measured, verdict(checks), _rests_on([leanest], is_bound))


def _within_a_second(results: Results) -> Finding:
    runs = within_assumptions(results, "entropy")
    runs = runs[(runs["dimension"] == 12) & (runs["solver"] == "fixed_point")]
    if runs.empty:
        return Finding("The fixed point had no random state of full rank at dimension 12.")
    slowest = at_least(runs["seconds"].max(), runs["cut_off"].any()) or "an unknown number of"
    measured = (
        f"It solved {runs['solved'].sum()} of {len(runs)} states; the slowest took {slowest} s."
    )
    return Finding(measured, verdict(runs["solved"] & (runs["seconds"] < 1)))


def _order(results: Results) -> Finding:
    runs = within_assumptions(results, "barycenter")
    runs = runs[
        (runs["experiment"] == selection.runtime_table(results.config)) & (runs["matrices"] == 3)
    ]
    parts, checks, is_bound = [], [], False
    for size in _TABLE_SIZES:
        present = [s for s in runs["solver"].unique() if states_of(runs, s, size) >= _TABLE_SAMPLES]
        sdps = [solver for solver in PRINTED_SDPS if solver in present]
        if not (sdps and {"fixed_point", "rgd", "pgd"} <= set(present)):
            return Finding(
                f"The paper has {_TABLE_SAMPLES} random stacks of 3 at dimension {size} for the "
                "fixed point, the printed SDP, RGD and PGD, and this sweep does not."
            )
        own = runs[runs["dimension"] == size]
        means = own["seconds"].where(own["timed"]).groupby(own["solver"]).mean()
        complete = own.groupby("solver")["solved"].all()
        best = min(sdps, key=lambda solver: (not complete[solver], means[solver]))
        order = ["fixed_point", best, "rgd", "pgd"]
        checks += [complete[a] and means[a] < means[b] for a, b in itertools.pairwise(order)]
        is_bound |= own.loc[own["solver"].isin(order), "cut_off"].any()
        times = {results.label(s): at_least(means[s], not complete[s]) for s in order}
        shown = (f"{label} {seconds or 'failed'}" for label, seconds in times.items())
        parts.append(f"at d = {size}: {', '.join(shown)}")
    return Finding(f"Mean seconds {'; '.join(parts)}.", verdict(checks), _rests_on([], is_bound))


CLAIMS = [
    Claim(
        "Orders of magnitude",
        "The fixed point outperforms the SDP by several orders of magnitude.",
        "At the paper's largest size for both problems: reproduced if the fixed point solves every "
        "state and both geometric means are at least 100, partly if at least 10.",
        _orders_of_magnitude,
    ),
    Claim(
        "Less memory",
        "The SDP needs significantly more memory than the fixed point.",
        "Reproduced if its leanest solver adds over 10 times as much, partly if more at all.",
        _memory,
    ),
    Claim(
        "Dimension 12 within a second",
        "The fixed point takes under a second at subsystem dimension 12.",
        "Reproduced if it solves every state in that time, partly if some.",
        _within_a_second,
    ),
    Claim(
        "Order of the solvers",
        "By mean time for barycenters, fastest first: FP, SDP, RGD, PGD.",
        "Reproduced if at both sizes each solves every instance and has a lower mean than the "
        "next, partly if some do.",
        _order,
    ),
]

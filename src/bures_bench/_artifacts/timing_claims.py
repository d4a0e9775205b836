"""Claims that are judged by time and memory."""

import itertools
from functools import partial

from bures_bench._artifacts.paper_tables import PAPER_ORDER, observed_order
from bures_bench._artifacts.results import Results, at_least, beats, number, time_ratio
from bures_bench._artifacts.verdict import Claim, Finding, verdict


def _orders_of_magnitude(form: str, results: Results) -> Finding | None:
    parts, ratios = [], []
    for panel in "entropy", "coherence":
        runs = results.attempted(panel, f"printed_{panel}")
        size = runs.loc[runs["solver"] == form, "dimension"].max()
        if ratio := time_ratio(runs[runs["dimension"] == size], form, "fixed_point"):
            parts.append(f"{ratio} times for {panel} at dimension {size}")
            ratios.append(ratio.mean)
    if not ratios:
        return None
    measured = f"The fixed point is faster by {', and '.join(parts)}."
    return Finding(measured, verdict([min(ratios) >= 10, min(ratios) >= 100]))


def _memory(results: Results) -> Finding | None:
    runs = results.attempted("large")
    runs = runs[runs["dimension"] == runs["dimension"].max()]
    extra = runs.groupby("solver")["extra_mb"].max().dropna()
    if not {"sdp", "fixed_point"} <= set(extra.index):
        return None
    measured = (
        f"At dimension {runs['dimension'].max()}, the whitened SDP adds {number(extra['sdp'])} MB "
        f"to its process, and the fixed point {number(extra['fixed_point'])} MB."
    )
    return Finding(measured, verdict(extra["sdp"] > f * extra["fixed_point"] for f in (1, 10)))


def _within_a_second(results: Results) -> Finding | None:
    runs = results.attempted("large")
    runs = runs[(runs["dimension"] == 12) & (runs["solver"] == "fixed_point")]
    if runs.empty:
        return None
    slowest = at_least(runs["seconds"].max(), runs["cut_off"].any())
    measured = f"The slowest of {len(runs)} states takes {slowest} s."
    return Finding(measured, verdict(runs["solved"] & (runs["seconds"] < 1)))


def _order(experiment: str, results: Results) -> Finding | None:
    runs = results.attempted(experiment)
    if not set(PAPER_ORDER) <= set(runs["solver"]):
        return None
    cases = dict(list(runs.groupby("case", sort=False)))
    measured = "; ".join(f"d = {case}: {observed_order(own)}" for case, own in cases.items())
    checks = [
        beats(own, *pair) for own in cases.values() for pair in itertools.pairwise(PAPER_ORDER)
    ]
    return Finding(f"{measured}.", verdict(checks))


_MAGNITUDE = "The fixed point outperforms the SDP by several orders of magnitude."
_MAGNITUDE_RULE = (
    "At the largest size run in each panel: reproduced if both geometric means are at least 100, "
    "partly if at least 10."
)
_ORDER_RULE = (
    "Reproduced if each solver beats the next on most instances that either solved, in every "
    "case; partly if some do. ~ marks an undecided pair."
)

CLAIMS = [
    Claim(
        "Orders of magnitude, printed SDP",
        _MAGNITUDE,
        _MAGNITUDE_RULE,
        partial(_orders_of_magnitude, "sdp_printed"),
    ),
    Claim(
        "Orders of magnitude, whitened SDP",
        _MAGNITUDE,
        _MAGNITUDE_RULE,
        partial(_orders_of_magnitude, "sdp"),
    ),
    Claim(
        "Less memory",
        "The SDP needs significantly more memory than the fixed point.",
        "Reproduced if it adds over 10 times as much in the large case, partly if more at all.",
        _memory,
    ),
    Claim(
        "Dimension 12 within a second",
        "The fixed point takes under a second at subsystem dimension 12.",
        "Reproduced if it does so on every state, partly if on some.",
        _within_a_second,
    ),
    Claim(
        "Order of the solvers",
        "For barycenters, fastest first: FP, SDP, RGD, PGD.",
        _ORDER_RULE,
        partial(_order, "barycenter"),
    ),
    Claim(
        "Order under any ensemble",
        "The same order, for random matrices whose distribution is not stated.",
        _ORDER_RULE,
        partial(_order, "ensembles"),
    ),
]

"""Claims that are judged by values and step counts."""

from collections.abc import Callable

import pandas as pd

from bures_bench._artifacts.results import Results, number
from bures_bench._artifacts.verdict import Claim, Finding, verdict
from bures_bench._studies.counterexamples import VIOLATION

Measure = Callable[[Results], Finding | None]


def _values(results: Results, quantity: str) -> pd.Series:
    theory = results.study("theory")
    return pd.Series() if theory is None else theory.loc[theory["quantity"] == quantity, "value"]


def _at_most(quantity: str, limit: float, what: str) -> Measure:
    def measure(results: Results) -> Finding | None:
        values = _values(results, quantity)
        if values.empty:
            return None
        measured = f"The largest {what} in {len(values)} instances is {number(values.max())}."
        return Finding(measured, verdict([(values <= limit).all()]))

    return measure


def _looseness(results: Results) -> Finding | None:
    theorem, corollary = (
        _values(results, f"{name}_looseness") for name in ("theorem", "corollary")
    )
    if theorem.empty or corollary.empty:
        return None
    measured = (
        f"The steps to 1e-9 that Theorem 1 promises are a median {number(theorem.median())} times "
        f"those taken (least {number(theorem.min())}); for the corollary, "
        f"{number(corollary.median())} (least {number(corollary.min())})."
    )
    return Finding(measured, verdict([theorem.median() >= 10, corollary.median() >= 10]))


def _floor(results: Results) -> Finding | None:
    random, search = _values(results, "floor_ratio"), results.study("counterexamples")
    if random.empty or search is None:
        return None
    found = (search["ratio"] < VIOLATION).sum()
    measured = (
        f"The least lambda_min(S_n) / lambda_min(R) in {len(random)} random instances is "
        f"{number(random.min())}. A directed search reached {number(search['ratio'].min())}, with "
        f"{found} counterexamples from {len(search)} starts, saved in studies/counterexamples.csv."
    )
    return Finding(measured, verdict([random.min() >= VIOLATION, not found]))


def _rank_one(results: Results) -> Finding | None:
    value, matrix = (_values(results, f"rank_one_{name}_error") for name in ("value", "matrix"))
    if value.empty:
        return None
    measured = (
        f"The value is right to {number(value.max())}. The printed minimiser is wrong in "
        f"{(matrix > 1e-6).sum()} of {len(matrix)} instances: under a non-abelian group it must be "
        "averaged."
    )
    return Finding(measured, verdict([value.max() <= 1e-9, matrix.max() <= 1e-6]))


def _tiny_eigenvalues(results: Results) -> Finding | None:
    steps = results.study("conditioning")
    if steps is None:
        return None
    worst = steps[(steps["solver"] == "fixed_point") & (steps["level"] == steps["level"].max())]
    one, half = (
        worst.loc[worst["family"] == f, "steps"].median() for f in ("one_small", "half_small")
    )
    measured = (
        f"At condition number {number(steps['level'].max())}, a median of {one:g} steps with one "
        f"small eigenvalue, and of {half:g} with half of them small."
    )
    return Finding(measured, verdict([one <= 50, half <= 50]))


def _always_converges(results: Results) -> Finding | None:
    runs = results.attempted("entropy", "coherence")
    runs = runs[(runs["solver"] == "fixed_point") & ~runs["cut_off"]]
    if runs.empty:
        return None
    measured = f"It solved {runs['solved'].sum()} of {len(runs)} instances."
    return Finding(measured, verdict([runs["solved"].all()]))


_INTERVAL_RULE = "Reproduced if no eigenvalue leaves the interval by more than 1e-9, relatively."
_RATE_RULE = "Reproduced if no error exceeds the bound by more than 1e-12."

CLAIMS = [
    Claim(
        "Monotone decrease",
        "The objective never rises along the iteration.",
        "Reproduced if no step raises it by more than 1e-12.",
        _at_most("increase_excess", 1e-12, "rise"),
    ),
    Claim(
        "Theorem 1",
        "After n steps the error is at most (1 - 1/xi)^n times the first.",
        _RATE_RULE,
        _at_most("theorem_excess", 1e-12, "excess"),
    ),
    Claim(
        "Corollary for barycenters",
        "The same rate holds for barycenters, with their own xi.",
        _RATE_RULE,
        _at_most("corollary_excess", 1e-12, "excess"),
    ),
    Claim(
        "The bounds are loose",
        "The constants are much smaller in practice than the worst case.",
        "Reproduced if both median ratios are at least 10, partly if one is.",
        _looseness,
    ),
    Claim(
        "Eigenvalue interval, general",
        "Iterates lie between lambda_min(E(R)) det R / det E(R) and lambda_max(E(R)).",
        _INTERVAL_RULE,
        _at_most("general_interval_excess", 1e-9, "excess"),
    ),
    Claim(
        "Eigenvalue interval, commuting",
        "If invariant matrices commute, iterates lie between lambda_min(R) and lambda_max(E(R)).",
        _INTERVAL_RULE,
        _at_most("commuting_interval_excess", 1e-9, "excess"),
    ),
    Claim(
        "Eigenvalue interval, barycenter",
        "The general interval has a weighted form for barycenters.",
        _INTERVAL_RULE,
        _at_most("barycenter_interval_excess", 1e-9, "excess"),
    ),
    Claim(
        "Iterates stay above lambda_min(R)",
        "Observed for every symmetry, and used for the stopping rule.",
        "Reproduced if neither random instances nor the search fall below 0.9999, "
        "partly if one of them does.",
        _floor,
    ),
    Claim(
        "Fixed-point equation",
        "The optimum is a fixed point of the update.",
        "Reproduced if the update moves no certified optimum by more than 1e-8.",
        _at_most("equation_residual", 1e-8, "move"),
    ),
    Claim(
        "Exact start",
        "The starting point is the optimum if it commutes with R.",
        "Reproduced if it is always within 1e-8 of the certified optimum.",
        _at_most("start_error", 1e-8, "distance"),
    ),
    Claim(
        "Rank-one formula",
        "The value is Tr R - lambda_max(E(R)), at that eigenvalue times its projector.",
        "Reproduced if the value holds to 1e-9 and the minimiser to 1e-6, partly if one does.",
        _rank_one,
    ),
    Claim(
        "Continuity bound",
        "A change of 2 eps Tr R in trace norm moves the value by at most 2 sqrt(eps) Tr R.",
        "Reproduced if no change exceeds the bound.",
        _at_most("continuity_ratio", 1, "change over the bound"),
    ),
    Claim(
        "Fast at tiny eigenvalues",
        "Convergence stays very fast when the least eigenvalue is very small.",
        "Reproduced if both medians, to an error of 1e-9, are at most 50 steps; partly if one is.",
        _tiny_eigenvalues,
    ),
    Claim(
        "Always converges",
        "The fixed point converged on every random state.",
        "Reproduced if it solves every instance of the runtime figure that is not cut off.",
        _always_converges,
    ),
]

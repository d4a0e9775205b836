"""Claims that are judged by values and step counts."""

from collections.abc import Callable

import pandas as pd

from bures_bench._report.claims.verdict import (
    NOT_REPRODUCED,
    REPRODUCED,
    Claim,
    Finding,
    shortfall,
    verdict,
    within_assumptions,
)
from bures_bench._report.results import Results, number
from bures_bench._report.selection import PAPER_SIZES
from bures_bench._studies.counterexamples import VIOLATION

Measure = Callable[[Results], Finding]

_NO_THEORY = Finding("The sweep does not have the study theory.")


def _values(results: Results, quantity: str) -> pd.Series:
    theory = results.study("theory")
    return pd.Series() if theory is None else theory.loc[theory["quantity"] == quantity, "value"]


def _at_most(quantity: str, limit: float, what: str) -> Measure:
    def measure(results: Results) -> Finding:
        values = _values(results, quantity)
        if values.empty:
            return _NO_THEORY
        measured = f"In {len(values)} instances, the largest {what} is {number(values.max())}."
        if values.max() < 0:
            measured += " That is negative, so there is room to spare."
        return Finding(measured, verdict([(values <= limit).all()]))

    return measure


def _looseness(results: Results) -> Finding:
    theorem, corollary = (
        _values(results, f"{name}_looseness") for name in ("theorem", "corollary")
    )
    if theorem.empty or corollary.empty:
        return _NO_THEORY
    measured = (
        f"To reach 1e-9, Theorem 1 allows {number(theorem.median())} times the steps that are "
        f"taken, in the median, and at least {number(theorem.min())} times. The corollary allows "
        f"{number(corollary.median())} times, and at least {number(corollary.min())} times."
    )
    return Finding(measured, verdict([theorem.median() >= 10, corollary.median() >= 10]))


def _floor(results: Results) -> Finding:
    ratios = _values(results, "floor_ratio")
    if ratios.empty:
        return _NO_THEORY
    least = number(ratios.min())
    measured = f"The least lambda_min(S_n) / lambda_min(R) in {len(ratios)} instances is {least}."
    return Finding(measured, verdict([(ratios >= VIOLATION).all()]))


def _rank_one(results: Results) -> Finding:
    value, matrix = (_values(results, f"rank_one_{name}_error") for name in ("value", "matrix"))
    if value.empty:
        return _NO_THEORY
    measured = (
        f"The value is off by at most {number(value.max())}. The printed minimiser is off in "
        f"{(matrix > 1e-6).sum()} of {len(matrix)} instances."
    )
    return Finding(measured, verdict([(value <= 1e-9).all(), (matrix <= 1e-6).all()]))


def _tiny_eigenvalues(results: Results) -> Finding:
    steps = results.study("conditioning")
    if steps is None:
        return Finding("The sweep does not have the study conditioning.")
    own = steps[(steps["solver"] == "fixed_point") & (steps["family"] == "one_small")]
    own = own[own["level"] == own["level"].max()]
    measured = (
        f"With one small eigenvalue, at condition number {number(own['level'].max())}, the most "
        f"steps in {len(own)} instances are {own['steps'].max()}."
    )
    return Finding(measured, verdict((own["steps"] <= 50) & ~own["cut_off"]))


def _always_converges(results: Results) -> Finding:
    runs = pd.concat([within_assumptions(results, problem) for problem in PAPER_SIZES])
    runs = runs[runs["solver"] == "fixed_point"]
    measured = f"It solved {runs['solved'].sum():,} of {len(runs):,} instances."
    if not runs["solved"].all():
        return Finding(f"{measured} {runs['cut_off'].sum():,} were cut off.", NOT_REPRODUCED)
    return Finding(reason) if (reason := shortfall(results)) else Finding(measured, REPRODUCED)


_INTERVAL_RULE = "Reproduced if no eigenvalue leaves the interval by more than 1e-9, relatively."
_RATE_RULE = "Reproduced if no error exceeds the bound by more than 1e-12."

CLAIMS = [
    Claim(
        "Monotone decrease",
        "The objective never rises along the iteration.",
        "Reproduced if no step raises it by more than 1e-12.",
        _at_most("increase_excess", 1e-12, "rise of the objective"),
    ),
    Claim(
        "Theorem 1",
        "After n steps the error is at most (1 - 1/xi)^n times the first.",
        _RATE_RULE,
        _at_most("theorem_excess", 1e-12, "excess of the error over the bound"),
    ),
    Claim(
        "Corollary for barycenters",
        "The same rate holds for barycenters, with their own xi.",
        _RATE_RULE,
        _at_most("corollary_excess", 1e-12, "excess of the error over the bound"),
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
        _at_most("general_interval_excess", 1e-9, "excess over the interval"),
    ),
    Claim(
        "Eigenvalue interval, commuting",
        "If invariant matrices commute, iterates lie between lambda_min(R) and lambda_max(E(R)).",
        _INTERVAL_RULE,
        _at_most("commuting_interval_excess", 1e-9, "excess over the interval"),
    ),
    Claim(
        "Eigenvalue interval, barycenter",
        "The general interval has a weighted form for barycenters.",
        _INTERVAL_RULE,
        _at_most("barycenter_interval_excess", 1e-9, "excess over the interval"),
    ),
    Claim(
        "Iterates stay above lambda_min(R)",
        "Numerically, no iterate has an eigenvalue below the least one of R.",
        "Reproduced if no random instance falls below 0.9999 of it.",
        _floor,
    ),
    Claim(
        "Fixed-point equation",
        "The optimum is a fixed point of the update.",
        "Reproduced if the update moves no certified optimum by more than 1e-8.",
        _at_most("equation_residual", 1e-8, "move of an optimum"),
    ),
    Claim(
        "Exact start",
        "The starting point is the optimum if it commutes with R.",
        "Reproduced if it is always within 1e-8 of the certified optimum.",
        _at_most("start_error", 1e-8, "distance from start to optimum"),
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
        _at_most("continuity_ratio", 1, "ratio of the change to the bound"),
    ),
    Claim(
        "Fast at tiny eigenvalues",
        "Convergence stays very fast when the least eigenvalue is very small.",
        "Reproduced if every instance reaches 1e-9 within 50 steps, partly if some do.",
        _tiny_eigenvalues,
    ),
    Claim(
        "Always converges",
        "The fixed point converged on every random state.",
        "Reproduced if it solves every random state of full rank, in a sweep of the paper's size.",
        _always_converges,
    ),
]

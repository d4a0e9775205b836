import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import power

import bures
from bures_bench._artifacts import (
    claims,
    general_tables,
    other_figures,
    paper_figures,
    paper_tables,
)
from bures_bench._artifacts.results import Results, time_ratio
from bures_bench._storage import HOME
from bures_bench._studies import counterexamples

QUICK = HOME / "results/reference/quick"


@pytest.fixture
def results():
    shutil.copytree(QUICK, "results")
    loaded = Results(Path("results"))
    loaded.config["studies"] = []
    return loaded


def with_runs(results, edit):
    edit(pd.read_csv(QUICK / "runs.csv")).to_csv("results/runs.csv", index=False)
    return results


def timed(seconds):
    return lambda runs: runs.assign(status="solved", seconds=runs["solver"].map(seconds).fillna(1))


def verdicts(results):
    return claims.claims(results).data.set_index("claim")["verdict"]


def test_a_mean_with_cut_off_runs_is_marked(results):
    def edit(runs):
        runs = timed({"pgd": 1.0})(runs)
        runs.loc[(runs["solver"] == "pgd") & (runs["sample"] == 0), ["status", "seconds"]] = (
            "timeout",
            4,
        )
        return runs

    table = paper_tables.barycenter_runtime(with_runs(results, edit))
    assert "| PGD | ≥ 2 | 1 of 3 | 396.57 |" in table.md()
    assert list(table.data.loc[table.data["is_lower_bound"], "solver"]) == ["pgd", "pgd"]


def test_ratios_are_geometric_means_over_common_instances(results):
    def edit(runs):
        runs = timed({})(runs.query("experiment == 'asymmetry'"))
        runs.loc[runs["solver"] == "sdp", "seconds"] = [2, 8, 1000]
        runs.loc[(runs["solver"] == "accelerated") & (runs["sample"] == 2), "status"] = "failed"
        return runs

    ratio = time_ratio(with_runs(results, edit).runs, "sdp", "accelerated")
    assert ratio == pytest.approx((4, 2, 8, 2, 0))


@pytest.mark.parametrize(
    ("seconds", "magnitude", "order"),
    [
        ({"sdp": 200, "rgd": 300, "pgd": 400}, "reproduced", "reproduced"),
        ({"sdp": 20, "rgd": 300, "pgd": 40}, "partly", "partly"),
        ({"sdp": 0.5, "rgd": 0.4, "pgd": 0.3}, "not reproduced", "not reproduced"),
    ],
)
def test_timing_verdicts_follow_the_data(results, seconds, magnitude, order):
    found = verdicts(with_runs(results, timed(seconds)))
    assert found["Orders of magnitude, whitened SDP"] == magnitude
    assert found["Order of the solvers"] == order
    assert found["Theorem 1"] == "not tested"


@pytest.mark.parametrize(("excess", "expected"), [(-1e-3, "reproduced"), (1e-6, "not reproduced")])
def test_mathematical_verdicts_follow_the_data(results, excess, expected):
    results.config["studies"] = ["theory"]
    Path("results/studies/theory.csv").write_text(f"quantity,value\ntheorem_excess,{excess}\n")
    assert verdicts(results)["Theorem 1"] == expected


@pytest.mark.parametrize("status", ["timeout", "failed", "skipped"])
def test_everything_renders_when_nothing_was_solved(results, status):
    with_runs(results, lambda runs: runs.assign(status=status, error=np.nan))
    for draw in paper_figures.runtime, other_figures.profiles:
        draw(results).savefig("figure.png")
    for build in (
        claims.claims, general_tables.accuracy, general_tables.success, general_tables.speedups,
        paper_tables.barycenter_runtime, paper_tables.comparison, paper_tables.large_case,
        paper_tables.ensembles,
    ):  # fmt: skip
        table = build(results)
        assert "nan" not in table.md().split()
        assert table.html().count("<tr>") == len(table.cells())


def test_the_saved_counterexample_holds_for_the_dense_algorithm():
    found = pd.read_csv(QUICK / "studies/counterexamples.csv").sort_values("ratio").iloc[0]
    p = np.array(json.loads(found["P"]))
    matrix, symmetry = np.eye(len(p)) + p @ p.T, bures.Depolarizing(counterexamples.DIMS, 0)
    # An SVD takes the inner root, since squaring this condition number would drown the effect.
    root = symmetry.average(power(matrix, 0.5))
    for _ in range(found["step"]):
        vectors, singular, _ = np.linalg.svd(root @ power(matrix, 0.5))
        half = np.linalg.solve(root, symmetry.average((vectors * singular) @ vectors.T))
        root = power(half @ half.T, 0.5)
    least = np.linalg.eigvalsh(root)[0] ** 2
    assert least == pytest.approx(found["ratio"], abs=1e-5)
    assert least < 0.99

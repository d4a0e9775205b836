import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import power
from sweeps import needs

import bures
from bures_bench._report import catalogue
from bures_bench._report.render import build, keep_only, render
from bures_bench._report.results import Results, time_ratio
from bures_bench._report.summary import summary
from bures_bench._report.tables import paper
from bures_bench._report.tables.table import Table
from bures_bench._storage import HOME
from bures_bench._studies import counterexamples

QUICK = HOME / "results/reference/quick"


@pytest.fixture
def results():
    shutil.copytree(QUICK, "results")
    loaded = Results(Path("results"))
    loaded.config["studies"] = []
    kept = "entropy", "barycenter", "ensembles", "wishart", "tolerances"
    loaded.config["experiments"] = {name: loaded.config["experiments"][name] for name in kept}
    runs = pd.read_csv(QUICK / "runs.csv")
    runs[runs["experiment"].isin(kept)].to_csv("results/runs.csv", index=False)
    return loaded


def with_runs(results, edit):
    edit(pd.read_csv("results/runs.csv")).to_csv("results/runs.csv", index=False)
    return results


def timed(seconds):
    return lambda runs: runs.assign(status="solved", seconds=runs["solver"].map(seconds).fillna(1))


def test_legends_with_long_names_fit_their_figures(results):
    long = {name: f"{name}_with_a_very_long_name" for name in ("fixed_point", "rgd", "pgd")}
    with_runs(results, lambda runs: runs.replace({"solver": long}))
    results.config["custom_solvers"] = dict.fromkeys(long.values(), "mine:solve")
    figures = [a for a in catalogue.artifacts(results.config) if a.kind == "figure"]
    assert figures
    for artifact in figures:
        figure = build(artifact, results)
        box = figure.legends[0].get_window_extent()
        assert 0 <= box.x0 < box.x1 <= figure.bbox.width, artifact.name


def test_a_mean_with_cut_off_runs_is_marked(results):
    def edit(runs):
        runs = timed({"pgd": 1.0})(runs)
        runs.loc[(runs["solver"] == "pgd") & (runs["sample"] == 0), ["status", "seconds"]] = (
            "timeout",
            4,
        )
        return runs

    table = paper.barycenter_runtime(with_runs(results, edit), "barycenter")
    assert "| PGD | ≥ 2 | 1 of 3 | 396.57 |" in table.md()
    assert list(table.data.loc[table.data["is_lower_bound"], "solver"]) == ["pgd", "pgd"]


def test_ratios_are_geometric_means_over_common_instances(results):
    def edit(runs):
        runs = timed({})(runs.query("experiment == 'barycenter' and dimension == 2"))
        runs.loc[runs["solver"] == "sdp", "seconds"] = [2, 8, 1000]
        runs.loc[(runs["solver"] == "accelerated") & (runs["sample"] == 2), "status"] = "failed"
        return runs

    ratio = time_ratio(with_runs(results, edit).runs, "sdp", "accelerated")
    assert ratio == pytest.approx((4, 2, 8, 2, 0))


@pytest.mark.parametrize("status", ["timeout", "failed", "skipped"])
def test_everything_renders_when_nothing_was_solved(results, status):
    render(with_runs(results, lambda runs: runs.assign(status=status, error=np.nan)))
    for artifact in catalogue.artifacts(results.config):
        assert all(path.stat().st_size for path in artifact.paths("."))
    for path in Path("results/tables").glob("*.md"):
        assert "nan" not in path.read_text().split(), path


def test_every_output_names_its_sweep_and_says_if_nodes_differ(results):
    render(with_runs(results, lambda runs: runs.assign(node=runs["dimension"].astype(str))))
    paths = [
        path for artifact in catalogue.artifacts(results.config) for path in artifact.paths(".")
    ]
    for path in [*paths, Path("results/index.html"), Path("results/summary.txt")]:
        content = path.read_bytes()
        assert results.sweep.encode() in content or content.count(b"\n") == 1, path
    assert "several kinds of node" in Path("results/tables/speedups.md").read_text()


def test_the_papers_panels_follow_the_problem_and_not_the_name(results):
    experiments = results.config["experiments"]
    results.config["experiments"] = {
        "entropy": experiments["wishart"],
        "mine": experiments["entropy"],
    }
    names = {artifact.name for artifact in catalogue.artifacts(results.config)}
    assert {"runtime", "experiment_mine", "experiment_entropy"} <= names
    assert catalogue.selection.runtime_panels(results.config) == {"entropy": "mine"}


def test_skipped_runs_are_counted_and_explained(results):
    assert "more skipped" in summary(results).split("\n")[0]
    assert "sdp_printed: 5 runs (entropy 3): past the size that `up_to`" in summary(results)
    runtime = next(a for a in catalogue.artifacts(results.config) if a.name == "runtime")
    figure = build(runtime, results)
    assert "5 skipped" in figure.axes[0].get_title()
    (note,) = [text for text in figure.texts if "up_to" in text.get_text()]
    assert 0 < note.get_window_extent().y1 <= figure.legends[0].get_window_extent().y0
    assert figure.legends[0].get_window_extent().y1 <= figure.axes[0].get_tightbbox().y0


@pytest.mark.parametrize(
    ("dimensions", "is_large"), [([2, 3], False), (["2x12"], False), ([12], True)]
)
def test_only_a_large_case_gets_that_table(results, dimensions, is_large):
    results.config["experiments"]["entropy"]["dimensions"] = dimensions
    assert ("large_case" in {a.name for a in catalogue.artifacts(results.config)}) == is_large


def test_only_unchanged_files_of_an_earlier_sweep_are_removed():
    stale, edited, kept, foreign = paths = [Path(name) for name in "abcd"]
    for path in paths:
        path.write_text("made")
    keep_only([stale, edited, kept], Path("record"))
    edited.write_text("mine now")
    keep_only([kept], Path("record"))
    assert [path.exists() for path in paths] == [False, True, True, True]
    assert foreign.read_text() == "made"


@needs("pdflatex")
def test_latex_tables_fit_an_article_page(results):
    render(results)
    awkward = pd.DataFrame({"text": ["x" * 200 + " é α $ \\ %"] * 30, "more": "[a] b_c"})
    Path("results/tables/awkward.tex").write_text(Table("Awkward", "", awkward).tex())
    tables = "".join(
        rf"\input{{{path}}}\clearpage" for path in Path("results/tables").glob("*.tex")
    )
    preamble = r"\documentclass{article}\usepackage{array,booktabs,longtable}"
    Path("all.tex").write_text(rf"{preamble}\begin{{document}}{tables}\end{{document}}")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout
    assert "Overfull" not in result.stdout


PROBE = """<iframe src="results/index.html" width="WIDTH" onload="
  const page = this.contentDocument, table = page.querySelector('#s2 table');
  const column = () => [...table.tBodies[0].rows].map(row => parseFloat(row.cells[3].textContent));
  const orders = [0, 1].map(() => (table.tHead.rows[0].cells[3].firstChild.click(), column()));
  document.body.textContent = JSON.stringify({
    orders,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth),
    requests: this.contentWindow.performance.getEntriesByType('resource').length,
    colours: [...page.querySelectorAll('td .badge')].map(x => getComputedStyle(x).backgroundColor),
  })"></iframe>"""


@needs("chromium")
@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_in_a_browser(results, width):
    render(results)
    Path("probe.html").write_text(PROBE.replace("WIDTH", str(width)))
    command = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking"]
    command += [
        "--allow-file-access-from-files",
        "--dump-dom",
        Path("probe.html").absolute().as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(dom.split("<body>")[1].split("</body>")[0])
    figures = [a for a in catalogue.artifacts(results.config) if a.kind == "figure"]
    assert len(seen["pictures"]) == len(figures)
    assert min(seen["pictures"]) > 0
    assert (seen["overflow"], seen["requests"]) == (0, 0)
    ascending, descending = seen["orders"]
    assert ascending == sorted(ascending) == descending[::-1] != descending
    assert seen["colours"]
    assert "rgba(0, 0, 0, 0)" not in seen["colours"]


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

import html
import itertools
import json
import re
import shutil
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from extras import needs
from samples import power
from sweeps import config_of, sweep_of

import bures
from bures_bench._report import catalogue
from bures_bench._report import render as rendering
from bures_bench._report.page import write_page
from bures_bench._report.ratios import time_ratio
from bures_bench._report.results import Results
from bures_bench._report.summary import summary
from bures_bench._report.tables import paper
from bures_bench._report.tables.latex import latex_table
from bures_bench._storage.home import HOME
from bures_bench._storage.leftovers import keep_only
from bures_bench._studies import counterexamples

AWKWARD = r"_<b>α & $x^2$ 100% \input{x}"
QUICK = HOME / "results/reference/quick"


@pytest.fixture
def results():
    shutil.copytree(QUICK, "results")
    loaded = Results(Path("results"))
    loaded.config = sweep_of(loaded.config | {"studies": [], "output": "."}).config
    kept = "entropy", "barycenter", "ensembles", "wishart", "tolerances"
    loaded.config["experiments"] = {name: loaded.config["experiments"][name] for name in kept}
    runs = pd.read_csv(QUICK / "runs.csv")
    runs[runs["experiment"].isin(kept)].to_csv("results/runs.csv", index=False)
    return loaded


def render(results):
    rendering.render(results, results.drawable())
    write_page(results)


def build(name, results):
    return next(a for a in catalogue.artifacts(results.config) if a.name == name).build(results)


def with_runs(results, edit):
    edit(pd.read_csv("results/runs.csv")).to_csv("results/runs.csv", index=False)
    return results


@pytest.mark.parametrize(
    ("experiment", "key", "label"),
    [
        ({"dimensions": [7]}, "7", "7"),
        ({"problem": "diamond", "ensemble": ["weak", "gate"]}, "4 weak", "d = 4, weak"),
        ({"problem": "pairwise", "matrices": [200]}, "200 x 4 x 4", "200 matrices, d = 4"),
        (
            {"problem": "entropy", "dimensions": ["2x64"], "ensemble": "graded", "noise": [0.01]},
            "2 x 64 e=0.01",
            "2 x 64, e = 0.01",
        ),
        ({"problem": "renyi", "alpha": 1.5}, "4 alpha=1.5", "d = 4, alpha = 1.5"),
        ({"dimensions": [], "files": ["3 runs e=1.csv"]}, "3 runs e=1.csv", "3 runs e=1.csv"),
    ],
)
def test_a_cases_label_says_what_its_numbers_are(experiment, key, label):
    np.savetxt("3 runs e=1.csv", np.eye(2) / 2)
    first, *_ = sweep_of(config_of(**experiment)).cases["trial"].values()
    assert (first.key, first.label) == (key, label)


def timed(seconds):
    return lambda runs: runs.assign(status="solved", seconds=runs["solver"].map(seconds).fillna(1))


def test_legends_with_long_names_fit_their_figures(results):
    long = {name: f"{name}_with_a_very_long_name" for name in ("fixed_point", "rgd", "pgd")}
    with_runs(results, lambda runs: runs.replace({"solver": long}))
    results.config["custom_solvers"] = dict.fromkeys(long.values(), "mine:solve")
    figures = [a for a in catalogue.artifacts(results.config) if a.kind == "figure"]
    assert figures
    for artifact in figures:
        figure = artifact.build(results)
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
    assert "| PGD | ≥ 2, 1 of 3 cut off | 396.57 |" in table.md()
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
        assert all(path.stat().st_size for path in artifact.paths(results.config))
    for path in Path("results/tables").glob("*.md"):
        assert "nan" not in path.read_text().split(), path


def test_every_output_names_its_sweep_and_says_if_nodes_differ(results):
    render(with_runs(results, lambda runs: runs.assign(node=runs["dimension"].astype(str))))
    paths = [
        path
        for artifact in catalogue.artifacts(results.config)
        for path in artifact.paths(results.config)
    ]
    for path in [*paths, Path("results/index.html"), Path("results/summary.txt")]:
        content = path.read_bytes()
        assert results.sweep.encode() in content or content.count(b"\n") == 1, path
    assert "several kinds of node" in Path("results/tables/speedups.md").read_text()


def test_a_figure_of_the_paper_is_drawn_only_on_request(results):
    def names():
        return {artifact.name for artifact in catalogue.artifacts(results.config)}

    before = names()
    for experiment in results.config["experiments"].values():
        experiment.pop("figure", None), experiment.pop("table", None)
    assert before - names() == {"runtime", "comparison", "barycenter_runtime", "ensembles"}


@pytest.mark.parametrize("preset", ["quick", "scaling", "hard"])
def test_nothing_overlaps_or_is_cut_off_at_the_width_of_a_column(preset):
    results = Results(HOME / "results/reference" / preset)
    results.config["style"]["width"] = 3.4
    figures = [artifact for artifact in results.drawable() if artifact.kind == "figure"]
    for artifact in figures if preset == "quick" else [*figures[5:14:4], *figures[-2:]]:
        figure = artifact.build(results)
        assert figure.get_figwidth() == 3.4
        texts = [text for axes in figure.axes for text in (axes.title, axes.xaxis.label)]
        shown = [text for text in (*texts, *figure.texts) if text.get_text()]
        figure.draw_without_rendering()
        boxes = [artist.get_window_extent() for artist in (*shown, *figure.legends)]
        for box in boxes:
            assert (box.min >= -1).all() and (box.max <= figure.bbox.max + 1).all(), artifact.name
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2)), artifact.name


def test_titles_and_counts_can_be_left_out(results):
    results.config["style"] |= {"counts": False}
    assert [axes.get_title() for axes in build("runtime", results).axes] == [
        "(a) Max-conditional entropy"
    ]
    results.config["style"] |= {"titles": False, "stamp": False}
    figure = build("runtime", results)
    assert not figure.texts and not figure.axes[0].get_title()
    assert [axes.get_title() for axes in build("profiles", results).axes][:2] == ["(a)", "(b)"]


def test_a_label_is_mathematics_only_if_it_asks_for_that(results):
    results.config["style"]["solvers"] = {
        "fixed_point": {"label": r"Step $\eta^2$ & <b>", "math": True},
        "sdp": {"label": "$x^2$ \ue000y\ue000"},
    }
    render(results)
    tex, md = (Path(f"results/tables/experiment_entropy.{s}").read_text() for s in ("tex", "md"))
    assert r"Step $\eta^2$ \& $<$b$>$" in tex and r"\$x\textasciicircum{}2\$" in tex
    assert r"Step $\eta^2$" in md and r"\$x^2\$" in md
    page = Path("results/index.html").read_text()
    assert "<msup><mi>η</mi><mn>2</mn></msup>" in page and "$x^2$" in page
    assert "<b>" not in page and "<mi>y</mi>" not in page
    labels = [text.get_text() for text in build("runtime", results).legends[0].get_texts()]
    assert r"Step $\eta^2$ & <b>" in labels


def test_the_page_opens_with_the_verdict_and_the_figures(results):
    results.config["studies"] = ["theory"]
    shutil.rmtree("results/studies")  # As in a reference, which then supplies the verdicts.
    render(results)
    page = Path("results/index.html").read_text()
    marks = "claims: <span", "<figure>", "<table>", "<summary>rule", "An experiment is an entry"
    assert [page.index(mark) for mark in marks] == sorted(page.index(mark) for mark in marks)
    assert "Lemma 6" in page and "<mi>λ</mi>" in page and "lambda_min" not in page


def test_an_experiments_table_has_dimensions_and_intervals(results):
    header, *rows = (
        catalogue.Artifact("", "tables.experiment:times", "", ("entropy",))
        .build(results)
        .labelled(results)
        .cells()
    )
    assert header[:2] == ["dimension", "solver"]
    ratios = [row[header.index("ratio")] for row in rows if row[1] != "bures"]
    numbers = [list(map(float, re.fullmatch(r"(.+) \((.+)–(.+)\)", x).groups())) for x in ratios]
    assert numbers and all(low <= mean <= high for mean, low, high in numbers)


def test_skipped_runs_are_counted_and_explained(results):
    render(results)
    assert "more skipped" in summary(results).split("\n")[0]
    assert "printed CVXPY SDP: 5 runs (entropy 3): past the size that `up_to`" in summary(results)
    figure = build("runtime", results)
    assert "5 skipped" in figure.axes[0].get_title()
    (note,) = [text for text in figure.texts if "up_to" in text.get_text()]
    assert 0 < note.get_window_extent().y1 <= figure.legends[0].get_window_extent().y0
    assert figure.legends[0].get_window_extent().y1 <= figure.axes[0].get_tightbbox().y0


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
def test_latex_tables_fit_a_page_of_two_columns(results):
    results.config["style"]["width"] = 3.1
    tables = [
        a for a in results.drawable() if a.kind == "table" and a.section != catalogue.FINDINGS
    ]
    rendering.render(results, tables)
    texts = [table.paths(results.config)[2].read_text() for table in tables]
    texts.append(latex_table("small", "Small", [["a", "b"], ["1", "2"]], "", inches=3.1))
    assert {re.search(r"begin\{(table.?)\}", text)[1] for text in texts} == {"table", "table*"}
    compile_latex(r"\clearpage".join(texts), "twocolumn")


def compile_latex(body, options=""):
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{array,booktabs}}"
    Path("all.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout
    assert "Overfull" not in result.stdout
    assert "too large" not in result.stdout


@needs("pdflatex")
def test_latex_tables_fit_an_article_page(results):
    results.config["style"]["solvers"] = {"accelerated": {"label": AWKWARD}}
    render(results)
    cells = [["text", "more"], *[["x" * 200 + " é α ж $ \\ %", "[a] b_c"]] * 30]
    Path("results/tables/awkward.tex").write_text(latex_table("awkward", AWKWARD, cells, AWKWARD))
    tables = "".join(
        rf"\input{{{path}}}\clearpage" for path in Path("results/tables").glob("*.tex")
    )
    compile_latex(tables)


def test_a_latex_table_has_a_caption_labels_typeset_numbers_and_steps(results):
    table = next(a for a in catalogue.artifacts(results.config) if a.builder.endswith(":times"))
    table.build(results).save(results, paths := table.paths(results.config))
    tex = paths[2].read_text()
    assert r"\caption{Max-conditional entropy" in tex
    assert r"\label{tab:experiment_entropy}" in tex
    assert "& fixed point &" in tex and "& median steps &" in tex
    assert r"{\times}10^{-" in tex and not re.search(r"\de-\d", tex.partition("\n")[2])
    assert ",fixed_point," in paths[0].read_text()


def test_the_style_reaches_figures_and_tables_and_labels_stay_text(results):
    Path("own.mplstyle").write_text("figure.figsize: 5, 9\ntext.usetex: True\nsvg.fonttype: none")
    results.config["style"] |= {
        "baseline": "fixed_point",
        "stylesheet": "own.mplstyle",
        "formats": ["svg"],
        "stamp": False,
        "solvers": {"fixed_point": {"label": AWKWARD, "color": "#123456"}},
    }
    with matplotlib.rc_context():
        render(results)
    svg = Path("figures/runtime.svg").read_text()
    assert html.escape(AWKWARD, quote=False) in svg and ">bures<" in svg and "#123456" in svg
    assert 'width="360pt"' in svg
    assert not Path("figures/runtime.pdf").exists()
    assert results.sweep not in svg + Path("results/tables/leads.tex").read_text()
    assert html.escape(AWKWARD) in (page := Path("results/index.html").read_text())
    assert "<b>" not in page
    ratios = pd.read_csv("results/tables/experiment_entropy.csv").query("solver == 'fixed_point'")
    assert set(ratios["ratio"]) == {1}


@pytest.mark.parametrize("span", [1.2, 3, 6, 15, 60, 1e4])
def test_the_ticks_of_error_against_time_do_not_overprint(results, span):
    def spread(runs):
        return runs.assign(seconds=2e-4 * span ** (runs["tolerance"] < 1e-5), case=runs["sample"])

    figure = build("experiment_tolerances", with_runs(results, spread))
    figure.draw_without_rendering()
    for axes in figure.axes:
        (low, high), labels = axes.get_xlim(), axes.get_xticklabels(which="both")
        shown = [x for x in labels if low <= x.get_position()[0] <= high and x.get_text()]
        boxes = sorted((label.get_window_extent() for label in shown), key=lambda box: box.x0)
        assert len(boxes) >= 2
        assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))


def test_the_sizes_of_a_scaling_figure_do_not_overprint():
    figure = build("scaling", Results(HOME / "results/reference/scaling"))
    figure.draw_without_rendering()
    labels = figure.axes[-1].get_xticklabels()
    assert len(labels) >= 3 and labels[-1].get_text() == "2048"
    boxes = [label.get_window_extent() for label in labels]
    assert all(left.x1 + 2 < right.x0 for left, right in itertools.pairwise(boxes))


def test_the_summary_has_a_failures_whole_cause_and_the_worst_error(results):
    cause = "ValueError: " + "a long story, " * 30 + "and its end"

    def edit(runs):
        runs = runs.astype({"message": object})
        runs.loc[runs["solver"] == "rgd", ["status", "message"]] = "failed", cause
        wrong = runs.index[runs["solver"] == "pgd"][:3]
        runs.loc[wrong, "status"], runs.loc[wrong, "error"] = "inaccurate", [0.1, 0.7, 0.2]
        return runs

    render(with_runs(results, edit))
    assert cause in summary(results)
    assert re.search(
        r"PGD: 3 of 10 runs missed the accuracy.* the worst error is 0\.7", summary(results)
    )


def test_a_sweep_of_tolerances_alone_counts_its_answers(results):
    results.config["experiments"] = {"tolerances": results.config["experiments"]["tolerances"]}
    render(with_runs(results, lambda runs: runs.query("experiment == 'tolerances'")))
    assert ": 18 of 18 runs at set tolerances gave an answer.\n" in summary(results)


PROBE = """<iframe src="results/index.html" width="WIDTH" onload="
  const page = this.contentDocument, table = page.querySelector('#s1 table');
  const column = () => [...table.tBodies[0].rows].map(row => parseFloat(row.cells[3].textContent));
  const orders = [0, 1].map(() => (table.tHead.rows[0].cells[3].firstChild.click(), column()));
  document.body.textContent = JSON.stringify({
    orders,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth),
    requests: this.contentWindow.performance.getEntriesByType('resource').length,
    colours: [...page.querySelectorAll('td .badge')].map(x => getComputedStyle(x).backgroundColor),
  })"></iframe>"""


BROWSER = "google-chrome" if shutil.which("google-chrome") else "chromium"


@needs(BROWSER)
@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_in_a_browser(results, width):
    render(results)
    Path("probe.html").write_text(PROBE.replace("WIDTH", str(width)))
    command = [BROWSER, "--headless", "--no-sandbox", "--disable-background-networking"]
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

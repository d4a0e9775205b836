import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from samples import state
from sweeps import BENCH, config_of, new_files, rows_of, run_workflow

from bures_bench._storage import HOME
from bures_bench._terminal.closing import INTERRUPTED
from bures_bench._terminal.options import parser, snakemake_arguments
from bures_bench.problems._case import Case

PLAIN = [
    sys.executable,
    "-m",
    "snakemake",
    "--snakefile",
    HOME / "Snakefile",
    "--cores",
    "2",
]  # A background job would pass on that it ignores Ctrl-C.
HEED = (
    "import os, sys, signal; signal.signal(2, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])"
)
IN_A_TERMINAL = [sys.executable, "-c", HEED]

GATED = """
import pathlib, time
import bures

def solve(instance):
    if instance.data[0, 0] == MARKER and pathlib.Path("hold").exists():
        pathlib.Path("reached").touch()
        time.sleep(600)
    return bures.quantum.fidelity_of_coherence(instance.data).matrix
""".replace("MARKER", repr(complex(Case("coherence", 2312, 5).instance(0).data[0, 0])))


def test_a_killed_run_resumes_to_the_same_values():
    Path("gated.py").write_text(GATED)
    top = {"custom_solvers": {"gated": "gated:solve"}}
    config = config_of(top, solvers=["accelerated", "gated"], dimensions=[4], samples=2)
    assert run_workflow(config, "results/runs.csv").returncode == 0
    finished = Path("results/runs/trial/d4/gated/0-1.csv")
    stamp = finished.stat().st_mtime_ns

    config["experiments"]["trial"]["dimensions"] = [3, 4, 5]
    Path("config.yaml").write_text(yaml.safe_dump(config))
    Path("hold").touch()
    Path("gated.py").touch()  # Only its content counts.
    running = subprocess.Popen([BENCH, "results/runs.csv", "--cores", "2"], start_new_session=True)
    try:
        deadline = time.monotonic() + 300
        while (
            not Path("reached").exists() and running.poll() is None and time.monotonic() < deadline
        ):
            time.sleep(0.1)
        assert Path("reached").exists()
        halfway = {path: path.stat().st_mtime_ns for path in Path("results/runs").rglob("*.csv")}
        assert "Another run" in run_workflow(None, "results/runs.csv").stdout
    finally:
        os.killpg(running.pid, signal.SIGKILL)
        running.wait()
    Path("hold").unlink()

    resumed = run_workflow(None, "results/runs.csv")
    assert resumed.returncode == 0, resumed.stdout
    assert finished.stat().st_mtime_ns == stamp
    assert len(halfway) == 5 and halfway == {path: path.stat().st_mtime_ns for path in halfway}
    columns = ["dimension", "sample", "solver", "status", "value"]
    runs = pd.read_csv("results/runs.csv", converters={"value": float})
    assert runs[columns].to_numpy().tolist() == [
        [row[c] for c in columns] for row in rows_of(config)
    ]
    assert "Nothing to be done" in run_workflow(None, "results/runs.csv").stdout


def test_files_with_awkward_names_reach_the_report_as_text(rng):
    name = "=a <b> |{x}| $(touch oops) 'q' %&.csv"
    np.savetxt(name, state(rng, 3, real=True), delimiter=",")
    config = config_of(dimensions=[], files=[name], solvers=["accelerated", "fixed_point"])
    for arguments in [], ["--report", "report.html"]:
        result = run_workflow(config, *arguments)
        assert result.returncode == 0, result.stdout
    assert not Path("oops").exists()
    assert set(pd.read_csv("results/runs.csv")["case"]) == {f"'{name}"}
    assert "a &lt;b&gt;" in Path("results/tables/speedups.html").read_text()
    assert r"a \<b> \|{x}\|" in Path("results/tables/speedups.md").read_text()
    assert r"\$(touch oops) 'q' \%\&" in Path("results/tables/speedups.tex").read_text()
    assert "'=a" not in Path("results/tables/speedups.md").read_text()
    assert "<b>" not in Path("results/index.html").read_text()
    assert Path("report.html").stat().st_size > 0


def test_a_broken_solver_fails_the_workflow_but_keeps_its_rows():
    config = config_of({"sdp": {"options": {"no_such_option": 1}}}, solvers=["accelerated", "sdp"])
    result = run_workflow(config, "results/verified.txt")
    assert result.returncode != 0
    assert "sdp solved no coherence problem" in result.stdout
    assert list(pd.read_csv("results/runs.csv")["status"]) == ["solved", "failed"]


def test_a_config_mistake_has_no_traceback():
    result = run_workflow(config_of(sampels=3))
    assert result.returncode != 0
    assert "did you mean 'samples'?" in result.stdout
    assert "Traceback" not in result.stdout


def test_the_starter_config_works_as_it_is_and_never_overwrites():
    assert run_workflow(None, "--help").returncode == 0
    assert subprocess.run([BENCH, "--init"]).returncode == 0
    result = subprocess.run([BENCH], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert len((result.stdout + result.stderr).splitlines()) < 20
    assert "90 of 90 solves are new" in result.stderr
    assert "90 of 90 runs solved" in result.stdout
    assert "results/index.html" in result.stdout
    assert "reproduction" not in result.stdout + Path("results/index.html").read_text()
    Path("config.yaml").write_text("mine")
    assert subprocess.run([BENCH, "--init", "quick"]).returncode != 0
    assert Path("config.yaml").read_text() == "mine"


def test_only_what_is_new_is_measured_and_what_is_stale_goes():
    def seconds():
        return pd.read_csv("out/results/runs.csv").set_index(["solver", "sample"])["seconds"]

    Path("gated.py").write_text(GATED)
    top = {"custom_solvers": {"gated": "gated:solve"}, "output": "out"}
    config = config_of(top, solvers=["accelerated", "gated"], samples=2)
    config["experiments"]["extra"] = config_of()["experiments"]["trial"]
    assert run_workflow(config | {"run": ["trial", "extra"]}).returncode == 0
    before = seconds().iloc[:4]
    Path("out/figures/mine.png").touch()
    assert Path("out/figures/experiment_extra.png").exists()

    Path("gated.py").write_text(GATED + "# An edit.\n")
    config["experiments"]["trial"] |= {"samples": 3, "solvers": ["accelerated", "gated", "lbfgs"]}
    config["chunk"] = 2
    Path("config.yaml").write_text(yaml.safe_dump(config), encoding="utf-16")
    plain = subprocess.run(PLAIN, capture_output=True, text=True)
    assert "9 of 9 runs solved" in plain.stderr, plain.stderr
    assert "7 of 9 solves are new" in plain.stderr
    assert "left out: extra" in plain.stderr
    assert (seconds()[before.index] == before).tolist() == [True, True, False, False]
    names = {path.name for path in Path("out/figures").glob("*.png")}
    assert {"experiment_trial.png", "mine.png"} <= names
    assert "experiment_extra.png" not in names
    assert not Path("results").exists()

    assert "timed in different starts" in Path("out/results/index.html").read_text()
    advice = plain.stderr.split("To time them together, run: bures-bench")[1].split("\n")[0]
    together = run_workflow(None, *advice.split())
    assert "9 of 9 solves are new" in together.stdout
    assert "different starts" not in together.stdout + Path("out/results/index.html").read_text()


def test_each_edit_reruns_only_what_it_affects(rng):
    def rerun():
        return new_files("[sor]*/trial/**/*.*", lambda: run_workflow(config, "results/runs.csv"))

    Path("gated.py").write_text(GATED)
    np.save("rho.npy", state(rng, 2))
    config = config_of({"custom_solvers": {"gated": "gated:solve"}}, files=["rho.npy"], samples=2)
    experiment = config["experiments"]["trial"]
    rerun()
    with np.load("results/states/trial/d4/0-1.npz") as stored:
        assert np.array_equal(stored["data"][1], Case("coherence", 2312, 4).instance(1).data)

    experiment["solvers"] = ["accelerated", "gated"]
    of_gated = {f"runs/trial/{case}/gated/0-1.csv" for case in ("d4", "rho")}
    of_gated |= {f"options/trial/{case}/gated.json" for case in ("d4", "rho")}
    assert rerun() == of_gated
    Path("gated.py").write_text(GATED + "# An edit.\n")
    assert rerun() == of_gated
    np.save("rho.npy", state(rng, 2))
    assert {path.split("/")[2] for path in rerun()} == {"rho"}
    config["seed"] = 1
    assert {path.split("/")[2] for path in rerun()} == {"d4"}
    assert not rerun()

    shutil.rmtree(".snakemake")  # Its records are all that could tell of this edit.
    config["seed"] = 2
    assert "runs/trial/d4/accelerated/0-1.csv" in rerun()


def test_editing_a_figure_only_redraws_it(tmp_path):
    shutil.copytree(HOME / "src/bures_bench", copy := tmp_path / "src/bures_bench")
    # Jobs follow the sources where the planner finds them, so it is pointed at a copy.
    Path("Snakefile").write_text(
        "import pathlib\nfrom bures_bench._plan import sources as planner\n"
        f"planner._SUITE = pathlib.Path({str(copy)!r})\ninclude: {str(HOME / 'Snakefile')!r}\n"
    )
    Path("config.yaml").write_text(yaml.safe_dump(config_of({"keep_states": False})))
    command = [sys.executable, "-m", "snakemake", "all", "--cores", "2"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert [path.parts[1] for path in Path("results").rglob("*.npz")] == ["optima"]
    with (copy / "_report/figures/profiles.py").open("a") as source:
        source.write("# An edit.\n")
    logs = new_files("logs/**/*.log", lambda: subprocess.run(command, capture_output=True))
    assert logs == {"logs/further_figure/profiles.log", "logs/page.log", "logs/verify.log"}


def test_the_manual_shows_the_graph_of_the_rules():
    def edges(text, node, edge):
        names = dict(re.findall(node, text))
        return {(names[a], names[b]) for a, b in re.findall(edge, text)}

    arguments = ["--rulegraph", "--configfile", HOME / "workflow/configs/quick.yaml"]
    dot = subprocess.run([*PLAIN[:-2], *arguments], capture_output=True, text=True).stdout
    now = edges(dot, r'(\d+)\[label = "(\w+)"', r"(\d+) -> (\d+)")
    assert {("generate", "measure"), ("tune", "measure"), ("collect", "figure_1")} <= now
    svg = (HOME / "docs/static/rules.svg").read_text()
    assert now == edges(svg, r">(\d+)</title>\n.*\n<text.*>(\w+)<", r"<title>(\d+)&#45;&gt;(\d+)")


def test_short_options_a_preset_and_a_file_all_apply():
    Path("mine.yaml").write_text("seed: 5\n", encoding="utf-16")
    options = "--preset quick --configfile mine.yaml --problem entropy --dimensions 2 --samples 2"
    result = run_workflow(None, "results/runs.csv", *options.split(), "--solvers", "accelerated")
    assert result.returncode == 0, result.stdout
    config = yaml.safe_load(Path("results/config.yaml").read_text())
    assert (config["seed"], config["reference"]) == (5, "results/reference/quick")
    assert list(pd.read_csv("results/runs.csv")["problem"]) == ["entropy"] * 2
    assert run_workflow(None, "--version").stdout.startswith("bures-bench 0.")


@pytest.mark.parametrize("words", [["--profile", "slurm"], ["--profile=slurm"]])
def test_both_spellings_find_the_slurm_profile(words):
    arguments = snakemake_arguments(*parser().parse_known_args(words))
    assert Path(arguments[arguments.index("--profile") + 1], "config.yaml").is_file()


@pytest.mark.parametrize("is_plain", [False, True])
def test_ctrl_c_ends_with_what_to_do(is_plain):
    Path("gated.py").write_text(GATED)
    Path("hold").touch()
    config = config_of(
        {"custom_solvers": {"gated": "gated:solve"}}, solvers=["gated"], dimensions=[5]
    )
    Path("config.yaml").write_text(yaml.safe_dump(config))
    with subprocess.Popen(
        [*IN_A_TERMINAL, *PLAIN] if is_plain else [BENCH],
        start_new_session=True,
        stderr=subprocess.PIPE,
        text=True,
    ) as run:
        while not Path("reached").exists() and run.poll() is None:
            time.sleep(0.1)
        os.killpg(run.pid, signal.SIGINT)
        output = run.communicate(timeout=120)[1]
    assert run.returncode == (1 if is_plain else 130)
    assert "Traceback" not in output
    assert "Mend the cause" not in output
    assert INTERRUPTED in output.splitlines()[-5 if is_plain else -1 :]

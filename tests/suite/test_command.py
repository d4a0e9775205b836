"""Solvers that are commands."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import scipy.io
from extras import needs
from sweeps import config_of, new_files, rows_of, run_workflow

from bures_bench._storage.home import HOME
from bures_bench.problems._case import Case

SCRIPT = """
import os, shutil, subprocess, sys, time
import numpy as np, scipy.io
import bures

source, folder, fault, *rest = sys.argv[1:]
suffix = source[-3:]
shutil.copy(source, f"given.{suffix}")
with open("starts", "a") as log:
    print(os.environ["OMP_NUM_THREADS"], *rest, file=log)
data = (scipy.io.loadmat if suffix == "mat" else np.load)(source)["data"]
for k, rho in enumerate(data, 1):
    started, path = time.perf_counter(), f"{folder}/{k}.{suffix}"
    answer = {"matrix": bures.quantum.fidelity_of_coherence(rho).matrix, "iterations": k}
    answer["seconds"] = time.perf_counter() - started
    if rho[0, 0] == MARKER:
        exec(fault)
    if answer:
        scipy.io.savemat(path, answer) if suffix == "mat" else np.savez(path, **answer)
"""
FAULTS = {
    "sys.exit('out of licences')": ("failed", "code 1 and no answer, saying: out of licences"),
    "os.abort()": ("failed", "ended with the code -6"),
    "time.sleep(600)": ("timeout", "stopped after 3 s"),
    "held = np.ones(10**8); time.sleep(600)": ("out_of_memory", "over 500 MB"),
    "answer = None": ("failed", "ended with the code 0 and no answer"),
    "open(path, 'w').write('junk'); answer = None": ("failed", "3.npz cannot be read"),
    "answer['matrix'] = np.array([print], object)": ("failed", "3.npz cannot be read"),
    "del answer['seconds']": ("failed", "must have the time of the solve in `seconds`"),
    "answer['seconds'] = -1": ("failed", "one number of at least 0 in `seconds`"),
    "answer['seconds'] = 1000": ("failed", "it reports 1000 s, more than its process had run"),
    "del answer['matrix']": ("failed", "must have the optimiser in `matrix`"),
    "answer['matrix'] = np.eye(3)": ("failed", "the answer has shape (3,), not (4,)"),
    "answer['matrix'] = 'text'": ("failed", "not an array of finite numbers"),
    "answer |= {'matrix': np.eye(4), 'message': 'a guess'}": ("inaccurate", "a guess"),
}


def config_with(fault="pass", *rest, format="npz", marked=1, **experiment):
    marker = complex(Case("coherence", 2312, 4).instance(marked).data[0, 0])
    Path("solver.py").write_text(SCRIPT.replace("MARKER", repr(marker)))
    command = [sys.executable, "solver.py", "{input}", "{output}", fault, *rest]
    top = {"custom_solvers": {"mine": {"command": command, "format": format}}}
    return config_of(top, **{"solvers": ["mine"], "samples": 3} | experiment)


@pytest.mark.parametrize("format", ["npz", "mat"])
def test_one_process_serves_a_chunk_and_its_arguments_are_not_a_shells(format):
    rows = rows_of(
        config_with("pass", "$(touch oops);{x}", format=format, options={"mine": {"a": 1}})
    )
    assert [(row["status"], row["iterations"]) for row in rows] == [
        ("solved", k) for k in (2, 3, 4)
    ]
    assert 0 < sum(row["seconds"] for row in rows) < rows[0]["wall_seconds"]
    assert Path("starts").read_text() == "1 $(touch oops);{x}\n"
    given = (scipy.io.loadmat if format == "mat" else np.load)(f"given.{format}")
    states = [Case("coherence", 2312, 4).instance(n).data for n in (0, 0, 1, 2)]
    assert np.array_equal(given["data"], states)
    assert given["options"].item() == '{"a": 1}'


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_costs_only_its_own_row(fault):
    rows = rows_of(config_with(fault, seconds=3, memory_mb=500))
    status, message = FAULTS[fault]
    assert [row["status"] for row in rows] == ["solved", status, "solved"]
    assert message in rows[1]["message"]


def test_a_crash_in_the_warm_up_costs_the_first_row():
    rows = rows_of(config_with("os.abort()", marked=0, repeats=2))
    assert [row["status"] for row in rows] == ["failed", "solved", "solved"]


def test_first_calls_each_have_a_new_process():
    assert [row["iterations"] for row in rows_of(config_with(first_call=True))] == [1, 1, 1]


def test_what_a_command_starts_ends_with_it():
    fault = "open('pid', 'w').write(str(subprocess.Popen(['sleep', '600']).pid)); time.sleep(0.5)"
    assert {row["status"] for row in rows_of(config_with(fault))} == {"solved"}
    pid = int(Path("pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


@needs("octave-cli")
def test_the_octave_example_is_solved_and_reruns_when_edited():
    shutil.copytree(HOME / "examples/octave", ".", dirs_exist_ok=True)
    result = run_workflow(None)
    assert "30 of 30 runs solved" in result.stdout, result.stdout
    octave = pd.read_csv("results/runs.csv").query("solver == 'octave'")
    assert octave["error"].max() < 1e-10
    assert octave["iterations"].between(3, 30).all()
    assert "Algorithm 1 in Octave" in Path("results/tables/experiment_coherence.tex").read_text()
    assert Path("figures/experiment_coherence.svg").exists()

    script = Path("algorithm_1.m")
    script.write_text(script.read_text().replace("'-v7', ", ""))
    rerun = new_files("runs/**/*.csv", lambda: run_workflow(None, "results/runs.csv"))
    assert rerun == {f"runs/coherence/{case}/octave/0-4.csv" for case in ("d4", "d12")}
    assert "save it with -v7" in pd.read_csv("results/runs.csv")["message"][0]

"""Running small sweeps, in this process or through the workflow."""

import subprocess
import sys
import time
from pathlib import Path

from bures_bench._plan.sweep import Sweep
from bures_bench._run.collect import collect
from bures_bench._run.measure import measure
from bures_bench._run.states import generate, read_chunk
from bures_bench._run.tuning import tune
from bures_bench._storage.rows import read_rows, write_rows
from bures_bench._storage.yaml import write_yaml

BENCH = str(Path(sys.executable).with_name("bures-bench"))


def config_of(top=None, **experiment):
    defaults = {"problem": "coherence", "dimensions": [4], "solvers": ["accelerated"]}
    return {"run": ["trial"], "experiments": {"trial": defaults | experiment}, **(top or {})}


def sweep_of(config):
    return Sweep("config.yaml", config | {"standalone": True})


def rows_of(config, tunings=None):
    """The stages of the workflow, without Snakemake. `tunings` gets the record of each tuning."""
    sweep, rows = sweep_of(config), []
    for run in sweep.runs:
        job, record = sweep.job(run), {"chosen": 0}
        generate(job.case, sweep.samples(run), "states.npz", "optima.npz")
        if sweep.is_tuned(run):
            record = tune(sweep.tuning_job(run))
            (tunings if tunings is not None else []).append(record)
        own = measure(job, read_chunk(job.case, "states.npz", "optima.npz"), record["chosen"])
        rows += [{"experiment": run.experiment, "case": sweep.key(run)} | row for row in own]
    return rows


def collect_rows(config, rows, studies=()):
    write_rows("part.csv", rows)
    collect(sweep_of(config).config, "made_up", read_rows("part.csv"), studies)


def write_config(config):
    write_yaml(Path("config.yaml"), config, "A test's config")


def bench(*arguments):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run([BENCH, *map(str, arguments)], **options)


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def run_workflow(config, *arguments):
    if config is not None:
        write_config(config)
    return bench(*arguments, "--cores", "2")


def new_files(pattern, step):
    """The files of this pattern under results/ that `step` writes."""
    before = {path: path.stat().st_mtime_ns for path in Path("results").glob(pattern)}
    result = step()
    assert result.returncode == 0, result.stdout
    paths = Path("results").glob(pattern)
    return {str(p.relative_to("results")) for p in paths if p.stat().st_mtime_ns != before.get(p)}

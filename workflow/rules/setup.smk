# Reading the config, the paths of the files, and what is printed before and after a sweep.

import os
import re
import sys
import time
from pathlib import Path

from bures_bench._plan.reading import ConfigError, read_config
from bures_bench._plan.sources import dependencies
from bures_bench._plan.sweep import RunKey, Sweep
from bures_bench._report import catalogue
from bures_bench._storage import SITTING, digest, lock_folder, write_text
from bures_bench._terminal.closing import Reporter

try:
    # Snakemake has read the files that the command line names, but lets a duplicate key pass.
    for path in workflow.config_settings.configfiles:
        read_config(path)
    SWEEP = Sweep(CONFIG_FILE, config)
except ConfigError as error:
    sys.exit(str(error))

RESULTS = str(SWEEP.results)
LOGS = f"{RESULTS}/logs"
STATES = f"{RESULTS}/states/{{experiment}}/{{case}}/{{chunk}}.npz"
OPTIMA = f"{RESULTS}/optima/{{experiment}}/{{case}}/{{chunk}}.npz"
OPTIONS = f"{RESULTS}/options/{{experiment}}/{{case}}/{{solver}}.json"
RUNS = f"{RESULTS}/runs/{{experiment}}/{{case}}/{{solver}}/{{chunk}}.csv"
STUDY = f"{RESULTS}/runs/{{study}}.csv"
PARTS = {
    RUNS.format(**run._asdict()): {
        "experiment": run.experiment,
        "case": SWEEP.label(run),
    }
    for run in SWEEP.runs
}
ARTIFACTS = catalogue.artifacts(SWEEP.config)
RENDERED = [path for artifact in ARTIFACTS for path in artifact.paths(SWEEP.config)]
PAGE = f"{RESULTS}/index.html"
EVERYTHING = [PAGE, *RENDERED, f"{RESULTS}/verified.txt"]
ALL_CORES = workflow.resource_settings.cores or 1  # --rulegraph needs none.
MODEST = {"runtime": 30, "mem_mb": 2000}

# Without its records, Snakemake cannot tell that a config has changed. They are lost together with
# this file, which is an input of every job, so results of unknown origin are made again.
RECORDS = ".snakemake/bures/records"
if not Path(RECORDS).exists():
    write_text(RECORDS, time.ctime())

# A cluster's jobs inherit it.
os.environ.setdefault(SITTING, time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()))
workflow.register_resource("timing", 1)
REPORTER = Reporter(SWEEP)


resource_scopes:
    timing="local",


wildcard_constraints:
    experiment=r"\w+",
    case="[^/]+",
    solver=r"\w+",
    chunk=r"\d+-\d+",
    study=r"\w+",
    name=r"\w+",


def sources(*modules):
    """The files of these modules of the suite, and of all that they import."""
    return [*dependencies(*(f"bures_bench.{name}" for name in modules)).files, RECORDS]


def versions(module):
    return dependencies(f"bures_bench.{module}").versions


def files_of(find):
    return lambda run: [as_input(path) for path in find(run)]


def as_input(path):
    """Snakemake expands {x} and <x> in a name, so a file named by its content stands in for it."""
    if re.search("[{}<>]", path):
        path = f".snakemake/bures/{digest(Path(path).read_bytes())}"
        if not Path(path).exists():
            write_text(path, "")
    return path


onstart:
    lock_folder(SWEEP.results)
    REPORTER.started(workflow.dag.needrun_jobs())


onsuccess:
    REPORTER.ended(True)


onerror:
    REPORTER.ended(False)

"""Running small sweeps, in this process or through the workflow."""

import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from bures_bench._plan.config import resolve
from bures_bench._plan.jobs import plan
from bures_bench._run.measure import measure

BENCH = str(Path(sys.executable).with_name("bures-bench"))


def config_of(top=None, **experiment):
    defaults = {"problem": "coherence", "dimensions": [4], "solvers": ["accelerated"]}
    return {"run": ["trial"], "experiments": {"trial": defaults | experiment}, **(top or {})}


def rows_of(config):
    return [row for job in plan(resolve(config)).values() for row in measure(job)]


def run_workflow(config, *arguments):
    if config is not None:
        Path("config.yaml").write_text(yaml.safe_dump(config))
    command = [BENCH, *arguments, "--cores", "2"]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def needs(program):
    """Skips a test where a program is missing, except in CI, which installs it."""
    is_missing = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(is_missing, reason=f"needs {program}")


def import_extra(module):
    """Skips the tests of a large package that is missing, except in CI, which installs it."""
    return importlib.import_module(module) if os.environ.get("CI") else pytest.importorskip(module)

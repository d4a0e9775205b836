"""Snakemake's linter, but for its wish that every rule name a Conda environment.

The rules run in the interpreter that runs Snakemake, so that all solvers share one set of packages.
"""

import re
import subprocess
import sys

command = [sys.executable, "-m", "snakemake", "--lint", "--configfile"]
command += ["workflow/configs/quick.yaml", "--config", "standalone=true", "output=.check"]
result = subprocess.run(command, capture_output=True, text=True)
hints = re.findall(r"^ +\* (.*)", result.stdout + result.stderr, re.MULTILINE)
if (result.returncode and not hints) or any("conda environment" not in hint for hint in hints):
    sys.exit(result.stdout + result.stderr)

import shlex
import sys
from pathlib import Path

from bures_bench._plan.reading import ConfigError, read_config
from bures_bench._plan.sources import fingerprint
from bures_bench._plan.sweep import Sweep
from bures_bench._report import catalogue
from bures_bench._storage import lock_folder
from bures_bench._terminal.closing import Reporter

try:
    # Snakemake has read the files that the command line names, but lets a duplicate key pass.
    for path in workflow.config_settings.configfiles:
        read_config(path)
    SWEEP = Sweep.of(config)
except ConfigError as error:
    sys.exit(str(error))

RESULTS = str(SWEEP.results)
# A big sweep's list of files would not fit on a command line.
LISTING = SWEEP.write_listing()
REPORTER = Reporter(SWEEP, LISTING)
TASK = shlex.join([sys.executable, "-P", "-m", "bures_bench._tasks"])


onstart:
    lock_folder(SWEEP.results)
    forced = workflow.dag_settings
    REPORTER.started(afresh=forced.forceall or "measure" in forced.forcerun)


onsuccess:
    REPORTER.ended(True)


onerror:
    REPORTER.ended(False)

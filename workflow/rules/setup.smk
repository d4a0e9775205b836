import shlex
import sys
from pathlib import Path

from bures_bench._artifacts import catalogue
from bures_bench._config import ConfigError, resolve
from bures_bench._plan import plan, study_specs, write_listing
from bures_bench._sources import fingerprint
from bures_bench._storage import lock_folder

HOME = Path(workflow.basedir)


configfile: "config.yaml" if Path("config.yaml").exists() else str(HOME / "config.yaml")


try:
    SETTINGS = resolve(config)
except ConfigError as error:
    sys.exit(str(error))

JOBS = plan(SETTINGS)
STUDIES = study_specs(SETTINGS)
ENVIRONMENT = str(HOME / "environment.yml")
TASK = shlex.join([sys.executable, "-P", "-m", "bures_bench._tasks"])


onstart:
    lock_folder()

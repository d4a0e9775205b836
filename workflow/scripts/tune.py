import json

from bures_bench._run.job import Job
from bures_bench._run.tuning import tune
from bures_bench._storage import logged, write_text

with logged(snakemake.log[0]):
    write_text(snakemake.output[0], json.dumps(tune(Job.of(snakemake.params)), indent=1) + "\n")

import json
from pathlib import Path

from bures_bench._run.job import Job
from bures_bench._run.measure import measure
from bures_bench._run.states import read_chunk
from bures_bench._storage import logged, write_rows

with logged(snakemake.log[0]):
    job, options = Job.of(snakemake.params), snakemake.input.options
    chunk = read_chunk(job.case, snakemake.input.states, snakemake.input.optima)
    chosen = json.loads(Path(options).read_bytes())["chosen"] if options else 0
    write_rows(snakemake.output[0], measure(job, chunk, chosen))

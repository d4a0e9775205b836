import sys
from pathlib import Path

from bures_bench._run.collect import broken_solvers
from bures_bench._storage import logged, read_rows, write_text

with logged(snakemake.log[0]):
    rows = read_rows(Path(snakemake.input[0]).with_name("runs.csv"))
    if complaints := broken_solvers(rows, snakemake.params.custom):
        sys.exit("\n".join(complaints))
    verdict = f"No built-in solver is broken in the sweep {rows[0]['sweep']}.\n"
    write_text(snakemake.output[0], verdict)

from bures_bench._report.catalogue import artifacts
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    results = Results.beside(snakemake.input[0])
    for table in artifacts(results.config):
        if table.rule == snakemake.rule:
            table.build(results).save(results, table.paths(results.config))

import importlib

from bures_bench._storage import logged, write_rows

with logged(snakemake.log[0]):
    module = importlib.import_module(f"bures_bench._studies.{snakemake.wildcards.study}")
    write_rows(snakemake.output[0], module.study(snakemake.params.settings))

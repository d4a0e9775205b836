from bures_bench._run.collect import collect
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    collect(**snakemake.params, studies=snakemake.input.studies)

from bures_bench._run.states import generate
from bures_bench._storage import logged
from bures_bench.problems._case import Case

with logged(snakemake.log[0]):
    generate(Case(**snakemake.params.case), snakemake.params.samples, *snakemake.output)

from bures_bench._report.catalogue import Artifact
from bures_bench._report.figures.style import save
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    results = Results.beside(snakemake.input[0])
    save(Artifact(**snakemake.params.figure).build(results), results, snakemake.output)

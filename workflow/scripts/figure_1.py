from bures_bench._report.figures.runtime import figure_1
from bures_bench._report.figures.style import save
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    results = Results.beside(snakemake.input[0])
    save(figure_1(results), results, snakemake.output)

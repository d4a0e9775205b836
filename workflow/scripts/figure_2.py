from bures_bench._report.figures.convergence import figure_2
from bures_bench._report.figures.style import save
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    results = Results.beside(snakemake.input[0])
    save(figure_2(results), results, snakemake.output)

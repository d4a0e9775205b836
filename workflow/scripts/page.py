from bures_bench._report.page import write_page
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    write_page(Results.beside(snakemake.output.page))

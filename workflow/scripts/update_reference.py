from bures_bench._report.regression import store
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    results = Results.beside(snakemake.input[0])
    store(results)
    print(f"The reference is now in {results.config['reference']}.")

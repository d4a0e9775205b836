import sys

from bures_bench._report.regression import check
from bures_bench._report.results import Results
from bures_bench._storage import logged

with logged(snakemake.log[0]):
    results = Results.beside(snakemake.input[0])
    passed, account = check(results, Results(results.config["reference"]))
    print(account)
    sys.exit(0 if passed else 1)

# Snakemake loads this by itself. With it, a run that was killed resumes without any extra flag.
rerun-incomplete: true
# The workflow takes a lock of its own, which a killed run cannot leave behind.
nolock: true
scheduler: greedy

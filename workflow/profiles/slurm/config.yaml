# Add your site's account and partition, here or on the command line:
#   --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 50
cores: 100
latency-wait: 60
# A timed job has its node to itself.
set-threads:
  measure: 2
  tune: 2
set-resources:
  measure:
    slurm_extra: "'--exclusive'"
  tune:
    slurm_extra: "'--exclusive'"

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/setup.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/artifacts.smk"
include: "workflow/rules/regression.smk"


rule all:
    default_target: True
    input:
        EVERYTHING,

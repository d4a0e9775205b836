# These have no output, so they run whenever they are asked for.


rule check:
    input:
        EVERYTHING,
    log:
        "results/logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        reference=lambda wildcards: SETTINGS["reference"],
    shell:
        "{params.task} check {params.reference:q} 2>&1 | tee {log:q}"


rule update_reference:
    input:
        EVERYTHING,
    log:
        "results/logs/update_reference.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        reference=lambda wildcards: SETTINGS["reference"],
        figures=lambda wildcards: SETTINGS["reference_figures"],
    shell:
        "{params.task} update_reference {params.reference:q} {params.figures:q} 2>&1 | tee {log:q}"

# These have no output, so they run whenever they are asked for.


rule check:
    input:
        EVERYTHING,
    log:
        f"{RESULTS}/logs/check.log",
    localrule: True
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        folders=lambda wildcards: [RESULTS, SWEEP.config["reference"]],
    shell:
        "{params.task} check {params.folders:q} >{log:q} 2>&1"


rule update_reference:
    input:
        EVERYTHING,
    log:
        f"{RESULTS}/logs/update_reference.log",
    localrule: True
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        folders=lambda wildcards: [RESULTS, SWEEP.config["reference"]],
        figures=lambda wildcards: SWEEP.config["reference_figures"],
    shell:
        "{params.task} update_reference {params.folders:q} {params.figures:q} >{log:q} 2>&1"

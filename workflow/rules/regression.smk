# Guarding the results. `check` and `update_reference` have no output, so they always run.


# A solver that we have broken fails the sweep, but only once the page that shows it is there.
rule verify:
    input:
        PAGE,
    output:
        f"{RESULTS}/verified.txt",
    log:
        f"{LOGS}/verify.log",
    resources:
        **MODEST,
    params:
        custom=list(SWEEP.config["custom_solvers"]),
    script:
        "../scripts/verify.py"


rule check:
    input:
        EVERYTHING,
    log:
        f"{LOGS}/check.log",
    localrule: True
    script:
        "../scripts/check.py"


rule update_reference:
    input:
        EVERYTHING,
    log:
        f"{LOGS}/update_reference.log",
    localrule: True
    script:
        "../scripts/update_reference.py"

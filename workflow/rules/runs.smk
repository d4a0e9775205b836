RUN_FILES = [f"results/runs/{name}.csv" for name in JOBS]
# A big sweep's list would not fit on a command line.
LISTING = write_listing(SETTINGS, RUN_FILES)
STUDY_FILES = [f"results/studies/{name}.csv" for name in STUDIES]


rule measure:
    output:
        "results/runs/{job}.csv",
    log:
        "results/logs/measure/{job}.log",
    conda:
        ENVIRONMENT
    # Claiming every core keeps all other jobs off the machine. The solver's threads are pinned.
    threads: workflow.cores
    resources:
        runtime=lambda wildcards: JOBS[wildcards.job].worst_minutes,
        mem_mb=lambda wildcards: JOBS[wildcards.job].memory_mb + 2000,
    params:
        task=TASK,
        job=lambda wildcards: JOBS[wildcards.job].to_json(),
    shell:
        "{params.task} measure {params.job:q} {output:q} 2>&1 | tee {log:q}"


rule study:
    output:
        "results/studies/{name}.csv",
    log:
        "results/logs/study/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        runtime=30,
        mem_mb=2000,
    params:
        task=TASK,
        spec=lambda wildcards: STUDIES[wildcards.name],
    shell:
        "{params.task} study {wildcards.name} {params.spec:q} {output:q} 2>&1 | tee {log:q}"


rule collect:
    input:
        RUN_FILES,
        listing=LISTING,
    output:
        runs="results/runs.csv",
        config=report(
            "results/config.yaml",
            caption="../captions/config.rst",
            category="4. Set-up",
            labels={"name": "config"},
        ),
        machine=report(
            "results/machine.json",
            caption="../captions/machine.rst",
            category="4. Set-up",
            labels={"name": "machine"},
        ),
    log:
        "results/logs/collect.log",
    conda:
        ENVIRONMENT
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        code=fingerprint("bures_bench._collect"),
    shell:
        "{params.task} collect {input.listing:q} 2>&1 | tee {log:q}"


rule verify:
    input:
        "results/runs.csv",
    output:
        "results/verified.txt",
    log:
        "results/logs/verify.log",
    conda:
        ENVIRONMENT
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
    shell:
        "{params.task} verify {output:q} 2>&1 | tee {log:q}"

STUDY_FILES = [f"{RESULTS}/studies/{name}.csv" for name in SWEEP.config["studies"]]


rule measure:
    output:
        f"{RESULTS}/runs/{{job}}.csv",
    log:
        f"{RESULTS}/logs/measure/{{job}}.log",
    # Claiming every core keeps all other jobs off the machine. The solver's threads are pinned.
    threads: workflow.cores
    resources:
        runtime=lambda wildcards: SWEEP.jobs[wildcards.job].worst_minutes,
        mem_mb=lambda wildcards: SWEEP.jobs[wildcards.job].memory_mb + 2000,
    params:
        task=TASK,
        job=lambda wildcards: SWEEP.jobs[wildcards.job].to_json(),
    shell:
        "{params.task} measure {params.job:q} {output:q} >{log:q} 2>&1"


rule study:
    output:
        f"{RESULTS}/runs/{{name}}.study",
    log:
        f"{RESULTS}/logs/study/{{name}}.log",
    resources:
        runtime=30,
        mem_mb=2000,
    params:
        task=TASK,
        spec=lambda wildcards: SWEEP.studies[wildcards.name],
    shell:
        "{params.task} study {params.spec:q} {output:q} >{log:q} 2>&1"


rule collect:
    input:
        SWEEP.run_files,
        SWEEP.study_files,
        listing=LISTING,
    output:
        f"{RESULTS}/runs.csv",
        STUDY_FILES,
        report(f"{RESULTS}/config.yaml", category="Set-up", labels={"name": "config"}),
        report(f"{RESULTS}/machine.json", category="Set-up", labels={"name": "machine"}),
    log:
        f"{RESULTS}/logs/collect.log",
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        code=fingerprint("bures_bench._run.collect"),
    shell:
        "{params.task} collect {input.listing:q} >{log:q} 2>&1"


rule verify:
    input:
        f"{RESULTS}/runs.csv",
        # A broken solver fails the sweep only once the page that shows it is there.
        f"{RESULTS}/index.html",
    output:
        f"{RESULTS}/verified.txt",
    log:
        f"{RESULTS}/logs/verify.log",
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        folder=lambda wildcards: RESULTS,
    shell:
        "{params.task} verify {params.folder:q} {output:q} >{log:q} 2>&1"

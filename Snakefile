# Draw states, time each solver on them, and render the paper's figures and tables.

from snakemake.utils import min_version

min_version("9.27")

# SWEEP is this file, checked and with its defaults, under whatever the command line adds.
CONFIG_FILE = "config.yaml"


include: "workflow/rules/setup.smk"


rule all:
    default_target: True
    input:
        EVERYTHING,


# Draws a chunk of a case's instances, and works out their optima for scoring.
rule generate:
    input:
        problem=files_of(SWEEP.problem_files),
        code=sources("_run.states"),
    output:
        states=STATES if SWEEP.config["keep_states"] else temp(STATES),
        optima=OPTIMA,
    log:
        f"{LOGS}/generate/{{experiment}}/{{case}}/{{chunk}}.log",
    priority: len(SWEEP.runs) + 2
    group:
        "chunk"
    resources:
        runtime=60,
        mem_mb=SWEEP.memory_mb,
    params:
        case=SWEEP.case,
        samples=SWEEP.samples,
        versions=versions("_run.states"),
    script:
        "workflow/scripts/generate.py"


# Chooses a solver's fastest options for a case, on instances of another seed.
rule tune:
    input:
        problem=files_of(SWEEP.problem_files),
        solver=files_of(SWEEP.solver_files),
        code=sources("_run.tuning"),
    output:
        OPTIONS,
    log:
        f"{LOGS}/tune/{{experiment}}/{{case}}/{{solver}}.log",
    priority: len(SWEEP.runs) + 1
    threads: ALL_CORES
    resources:
        runtime=SWEEP.worst_minutes,
        mem_mb=SWEEP.memory_mb,
    params:
        case=SWEEP.tuning_case,
        solver=SWEEP.solver,
        settings=SWEEP.tuning_settings,
        versions=SWEEP.versions,
    script:
        "workflow/scripts/tune.py"


# Times one solver on one chunk, under the limits, and scores its answers.
rule measure:
    input:
        states=STATES,
        optima=OPTIMA,
        options=lambda run: OPTIONS if SWEEP.is_tuned(run) else [],
        solver=files_of(SWEEP.solver_files),
        code=sources("_run.measure"),
    output:
        RUNS,
    log:
        f"{LOGS}/measure/{{experiment}}/{{case}}/{{solver}}/{{chunk}}.log",
    priority: lambda run: len(SWEEP.runs) - SWEEP.runs.get(RunKey(**run), 0)
    # On a cluster, a chunk's solvers share one node, and take turns on it.
    group:
        "chunk"
    # Claiming every core keeps all other jobs off the machine. The solver's threads are pinned.
    threads: ALL_CORES
    resources:
        timing=1,
        runtime=SWEEP.worst_minutes,
        mem_mb=SWEEP.memory_mb,
    params:
        case=SWEEP.case,
        solver=SWEEP.solver,
        settings=SWEEP.settings,
        versions=SWEEP.versions,
    script:
        "workflow/scripts/measure.py"


# Untimed: the iterates of Figure 2, and the measurements behind the mathematical claims.
rule study:
    input:
        code=lambda wildcards: sources(f"_studies.{wildcards.study}"),
    output:
        STUDY,
    log:
        f"{LOGS}/study/{{study}}.log",
    resources:
        **MODEST,
    params:
        settings=lambda wildcards: SWEEP.study(wildcards.study),
        versions=lambda wildcards: versions(f"_studies.{wildcards.study}"),
    script:
        "workflow/scripts/study.py"


# Joins all rows into runs.csv, and records the config and the machine.
rule collect:
    input:
        runs=list(PARTS),
        studies=expand(STUDY, study=SWEEP.config["studies"]),
        code=sources("_run.collect"),
    output:
        runs=f"{RESULTS}/runs.csv",
        studies=expand(f"{RESULTS}/studies/{{name}}.csv", name=SWEEP.config["studies"]),
        config=report(
            f"{RESULTS}/config.yaml", category="Set-up", labels={"name": "config"}
        ),
        machine=report(
            f"{RESULTS}/machine.json", category="Set-up", labels={"name": "machine"}
        ),
    log:
        f"{LOGS}/collect.log",
    resources:
        **MODEST,
    params:
        config=SWEEP.config,
        name=SWEEP.name,
        parts=PARTS,
    script:
        "workflow/scripts/collect.py"


include: "workflow/rules/figures.smk"
include: "workflow/rules/regression.smk"

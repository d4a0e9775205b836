FIGURES = catalogue.available(catalogue.FIGURES, SETTINGS)
TABLES = catalogue.available(catalogue.TABLES, SETTINGS)
DATA = ["results/runs.csv", "results/config.yaml", *STUDY_FILES]
TABLE_FILES = expand("results/tables/{name}.html", name=TABLES)
OVERVIEW = "results/overview.rst"
# The runs are listed too, so that a missing one is noticed without Snakemake's records.
EVERYTHING = [
    *RUN_FILES,
    "results/verified.txt",
    *expand("figures/{name}.{kind}", name=FIGURES, kind=catalogue.FIGURE_FORMATS),
    *expand("results/tables/{name}.{kind}", name=TABLES, kind=catalogue.TABLE_FORMATS),
    OVERVIEW,
]


report: str(Path(OVERVIEW).absolute())


for name in FIGURES:

    rule:
        name:
            f"figure_{name}"
        input:
            DATA,
        output:
            report(
                f"figures/{name}.png",
                caption=f"../captions/{name}.rst",
                category="2. Figures",
                labels={"name": name},
            ),
            f"figures/{name}.pdf",
        log:
            f"results/logs/figure/{name}.log",
        conda:
            ENVIRONMENT
        resources:
            runtime=10,
            mem_mb=2000,
        params:
            task=TASK,
            name=name,
            code=fingerprint(f"bures_bench._artifacts.{catalogue.FIGURES[name].module}"),
        shell:
            "{params.task} figure {params.name} 2>&1 | tee {log:q}"


for name in TABLES:

    rule:
        name:
            f"table_{name}"
        input:
            DATA,
        output:
            report(
                f"results/tables/{name}.html",
                caption=f"../captions/{name}.rst",
                category="1. Verdicts" if name == "claims" else "3. Tables",
                labels={"name": name},
            ),
            multiext(f"results/tables/{name}", ".csv", ".md", ".tex"),
        log:
            f"results/logs/table/{name}.log",
        conda:
            ENVIRONMENT
        resources:
            runtime=10,
            mem_mb=2000,
        params:
            task=TASK,
            name=name,
            code=fingerprint(f"bures_bench._artifacts.{catalogue.TABLES[name].module}"),
        shell:
            "{params.task} table {params.name} 2>&1 | tee {log:q}"


rule overview:
    input:
        DATA,
        TABLE_FILES,
        "results/machine.json",
    output:
        OVERVIEW,
    log:
        "results/logs/overview.log",
    conda:
        ENVIRONMENT
    resources:
        runtime=10,
        mem_mb=2000,
    params:
        task=TASK,
        code=fingerprint("bures_bench._artifacts.overview"),
    shell:
        "{params.task} overview {output:q} 2>&1 | tee {log:q}"

# From the collected rows to the paper's figures, tables and claims, further ones, and the page.


include: "outputs.smk"


report: str(Path(OVERVIEW).absolute())


ruleorder: figure_1 > figure_2 > further_figure


rule figure_1:
    input:
        rules.collect.output,
        stylesheet=STYLESHEET,
        code=sources("_report.figures.runtime"),
    output:
        figure_files("runtime"),
    log:
        f"{LOGS}/figure_1.log",
    resources:
        **MODEST,
    params:
        caption=lambda wildcards: "runtime" in BY_NAME and BY_NAME["runtime"].caption,
    script:
        "../scripts/figure_1.py"


rule figure_2:
    input:
        rules.collect.output,
        f"{RESULTS}/studies/convergence.csv",
        stylesheet=STYLESHEET,
        code=sources("_report.figures.convergence"),
    output:
        figure_files("convergence"),
    log:
        f"{LOGS}/figure_2.log",
    resources:
        **MODEST,
    params:
        caption=lambda wildcards: BY_NAME["convergence"].caption,
    script:
        "../scripts/figure_2.py"


# Tables 1 and 2, and the large case.
rule tables:
    input:
        rules.collect.output,
        code=table_sources(TABLES["tables"]),
    output:
        table_files(TABLES["tables"]),
    log:
        f"{LOGS}/tables.log",
    resources:
        **MODEST,
    script:
        "../scripts/write_tables.py"


# A verdict on each of the paper's claims, and what the sweep shows beyond them.
use rule tables as claims with:
    input:
        rules.collect.output,
        code=table_sources(TABLES["claims"]),
    output:
        table_files(TABLES["claims"]),
    log:
        f"{LOGS}/claims.log",


use rule tables as further_tables with:
    input:
        rules.collect.output,
        code=table_sources(TABLES["further_tables"]),
    output:
        table_files(TABLES["further_tables"]),
    log:
        f"{LOGS}/further_tables.log",


rule further_figure:
    input:
        rules.collect.output,
        stylesheet=STYLESHEET,
        code=lambda wildcards: sources(BY_NAME[wildcards.name].module),
    output:
        figure_files("{name}"),
    log:
        f"{LOGS}/further_figure/{{name}}.log",
    wildcard_constraints:
        name="|".join(BY_NAME),
    resources:
        **MODEST,
    params:
        caption=lambda wildcards: BY_NAME[wildcards.name].caption,
        figure=lambda wildcards: BY_NAME[wildcards.name]._asdict(),
    script:
        "../scripts/further_figure.py"


# All of them on one page, and the summary that ends a sweep.
rule page:
    input:
        RENDERED,
        code=[*sources("_report.page"), catalogue.CSS, catalogue.JAVASCRIPT],
    output:
        page=PAGE,
        summary=f"{RESULTS}/summary.txt",
        overview=OVERVIEW,
    log:
        f"{LOGS}/page.log",
    resources:
        **MODEST,
    script:
        "../scripts/page.py"

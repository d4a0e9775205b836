ARTIFACTS = catalogue.artifacts(SWEEP.config)
OVERVIEW = f"{RESULTS}/overview.rst"
RENDERED = []
for artifact in ARTIFACTS:
    for path in map(str, artifact.paths(SWEEP.config["output"])):
        if path.endswith((".png", ".html")):
            labels = {"name": artifact.name, "kind": artifact.kind}
            caption = catalogue.caption_file(artifact)
            path = report(path, caption, category=artifact.section, labels=labels)
        RENDERED.append(path)
PAGES = [f"{RESULTS}/index.html", f"{RESULTS}/summary.txt", OVERVIEW]
# The runs are listed too, so that a missing one is noticed without Snakemake's records.
EVERYTHING = [
    *SWEEP.run_files,
    f"{RESULTS}/verified.txt",
    *(f"{path}" for path in RENDERED),
    *PAGES,
]


report: str(Path(OVERVIEW).absolute())


rule render:
    input:
        f"{RESULTS}/runs.csv",
        f"{RESULTS}/config.yaml",
        f"{RESULTS}/machine.json",
        STUDY_FILES,
    output:
        RENDERED,
        PAGES,
    log:
        f"{RESULTS}/logs/render.log",
    resources:
        runtime=20,
        mem_mb=2000,
    params:
        task=TASK,
        folder=lambda wildcards: RESULTS,
        code=catalogue.code(),
    shell:
        "{params.task} render {params.folder:q} >{log:q} 2>&1"

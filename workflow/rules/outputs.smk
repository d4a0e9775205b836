# The files of each figure and table.

FIGURES = str(Path(SWEEP.config["output"]) / "figures")
FORMATS = catalogue.figure_formats(SWEEP.config)
STYLESHEET = SWEEP.config["style"]["stylesheet"] or []
CAPTION = "../report/caption.rst"
OVERVIEW = f"{RESULTS}/overview.rst"
BY_NAME = {a.name: a for a in ARTIFACTS if a.kind == "figure"}
TABLES = {
    name: [artifact for artifact in ARTIFACTS if artifact.rule == name]
    for name in ("tables", "claims", "further_tables")
}


def figure_files(name):
    """The PNG also goes into Snakemake's own report."""
    picture = report(
        f"{FIGURES}/{name}.png",
        CAPTION,
        category=lambda wildcards: BY_NAME[name.format(**wildcards)].section,
        labels={"name": name, "kind": "figure"},
    )
    return [picture, *(f"{FIGURES}/{name}.{suffix}" for suffix in FORMATS[1:])]


def table_files(tables):
    """The HTML also goes into Snakemake's own report."""
    files = []
    for table in tables:
        *others, html = table.paths(SWEEP.config)
        labels = {"name": table.name, "kind": "table"}
        files += [*others, report(html, category=table.section, labels=labels)]
    return files


def table_sources(tables):
    return [*sources(*(table.module for table in tables)), catalogue.CSS]

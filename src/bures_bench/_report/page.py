"""One self-contained page with all of a sweep's results."""

import base64
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape

from bures_bench._report import summary
from bures_bench._report.catalogue import FINDINGS, JAVASCRIPT, Artifact, artifacts
from bures_bench._report.claims.verdict import VERDICTS
from bures_bench._report.results import Results
from bures_bench._report.tables.table import STYLE, badge
from bures_bench._storage import keep_only, write_text

_LONGEST_OPEN_TABLE = 40
_WORDS = (
    "An experiment is an entry of the config, and a case is one of its sizes or kinds of input.",
    "The size d is the dimension of a state, or for an entropy the dimension of each subsystem. An "
    "entropy's case 2 x 8 is a qubit and an 8-level system.",
    "A run is one solve. It is cut off if it reaches the limit of time or memory.",
    "A time is warm if the same process has made an untimed solve before.",
    "The solver bures is this library, and the fixed point is the paper's algorithm. An SDP is a "
    "semidefinite program. A printed SDP is written as in the paper, and a whitened SDP has a "
    "change of variables that makes it much faster.",
)


def write_page(results: Results) -> None:
    """With the summaries. What an earlier sweep rendered and this one does not is removed."""
    folder, config = results.folder, results.config
    write_text(folder / "index.html", _page(results))
    write_text(folder / "summary.txt", summary.summary(results))
    write_text(folder / "overview.rst", summary.overview(results))
    studies = [folder / "studies" / f"{name}.csv" for name in config["studies"]]
    rendered = [path for artifact in artifacts(config) for path in artifact.paths(config)]
    keep_only([*studies, *rendered], folder / ".written.json")


def _page(results: Results) -> str:
    sections = {
        name: [_artifact(results, artifact) for artifact in own]
        for name, own in itertools.groupby(artifacts(results.config), lambda a: a.section)
    }
    sections[FINDINGS][:0] = _at_a_glance(results)
    sections["Set-up"] = list(_set_up(results))
    links = "".join(f'<a href="#s{n}">{escape(name)}</a>' for n, name in enumerate(sections))
    body = "".join(
        f'<section id="s{n}"><h2>{escape(name)}</h2>\n' + "\n".join(parts) + "</section>\n"
        for n, (name, parts) in enumerate(sections.items())
    )
    heading, script = escape(summary.title(results)), JAVASCRIPT.read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{heading}</title><style>{STYLE}</style>\n'
        f"<h1>{heading}</h1><nav>{links}</nav>\n{body}<script>{script}</script></html>\n"
    )


def _at_a_glance(results: Results) -> Iterator[str]:
    if summary.tests_claims(results):
        counts = Counter(results.table("claims")["verdict"])
        badges = " ".join(badge(v, f"{counts[v]} {v}") for v in VERDICTS if counts[v])
        yield f"<p>The paper's claims: {badges}</p>"
        yield from (f"<p>{escape(line)}.</p>" for line in summary.caveat_lines(results))
    yield f"<p>{summary.count_line(results)}</p>"
    for warning in [*results.node_warning, *results.sitting_warning]:
        yield f"<p><strong>{escape(warning)}</strong></p>"
    for heading, lines in ({"How to read this page": _glossary} | summary.SECTIONS).items():
        if items := "".join(f"<li>{escape(line)}</li>" for line in lines(results)):
            yield f"<h3>{heading}</h3><ul>{items}</ul>"


def _glossary(results: Results) -> Iterable[str]:
    yield from _WORDS
    renamed = [name for name in results.runs["solver"].unique() if results.label(name) != name]
    if names := ", ".join(f"{results.label(name)} is “{name}”" for name in renamed):
        yield f"In the config and the CSV files, {names}."


def _artifact(results: Results, artifact: Artifact) -> str:
    """From the file that its rule has written."""
    number = f"{artifact.in_paper} of the paper. " if artifact.in_paper else ""
    paths = artifact.paths(results.config)
    if artifact.kind == "table":
        _, title, table = re.split("</?h3>", paths[-1].read_text(encoding="utf-8"))
        rows = table.count("<tr>") - 1
        is_idle = artifact.name == "claims" and not summary.tests_claims(results)
        if is_idle or rows > _LONGEST_OPEN_TABLE:
            heading = "This sweep tests none of the paper's claims" if is_idle else title
            return f"<details><summary>{heading}</summary>{table}</details>"
        return f"<h3>{number}{title}</h3>{table}" if rows else ""
    picture, caption = base64.b64encode(paths[0].read_bytes()).decode(), escape(artifact.caption)
    return (
        f'<figure><img src="data:image/png;base64,{picture}" alt="{caption}">'
        f"<figcaption><strong>{number}</strong>{caption}</figcaption></figure>"
    )


def _set_up(results: Results) -> Iterator[str]:
    machine = results.machine
    versions = ", ".join(f"{name} {version}" for name, version in machine["versions"].items())
    facts = {
        "Sweep": results.sweep,
        "Timed on": "; ".join(results.runs["node"].unique()),
        "System": f"{machine['system']}, Python {machine['python']}, {', '.join(machine['blas'])}",
        "Packages": versions,
    }
    yield "".join(f"<p><strong>{name}:</strong> {escape(text)}</p>" for name, text in facts.items())
    config = escape((results.folder / "config.yaml").read_text(encoding="utf-8"))
    yield f"<details><summary>The config, with every default</summary><pre>{config}</pre></details>"

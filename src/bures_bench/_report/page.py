"""One self-contained page with all of a sweep's results."""

import base64
import itertools
from collections import Counter
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from bures_bench._report import summary
from bures_bench._report.catalogue import FINDINGS, Artifact
from bures_bench._report.claims.tables import title, verdicts
from bures_bench._report.claims.verdict import NOT_TESTED, VERDICTS
from bures_bench._report.results import Results
from bures_bench._report.tables.table import STYLE, badge

_SCRIPT = (Path(__file__).parent / "sorting.js").read_text(encoding="utf-8")


def page(results: Results, built: dict[Artifact, Any]) -> str:
    sections = {
        name: [_artifact(results, artifact, built[artifact]) for artifact in own]
        for name, own in itertools.groupby(built, lambda artifact: artifact.section)
    }
    sections[FINDINGS][:0] = _at_a_glance(results)
    sections["Set-up"] = list(_set_up(results))
    links = "".join(f'<a href="#s{n}">{escape(name)}</a>' for n, name in enumerate(sections))
    body = "".join(
        f'<section id="s{n}"><h2>{escape(name)}</h2>\n' + "\n".join(parts) + "</section>\n"
        for n, (name, parts) in enumerate(sections.items())
    )
    heading = escape(title(results))
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{heading}</title><style>{STYLE}</style>\n'
        f"<h1>{heading}</h1><nav>{links}</nav>\n{body}<script>{_SCRIPT}</script></html>\n"
    )


def _at_a_glance(results: Results) -> Iterator[str]:
    counts = Counter(verdicts(results).values())
    if set(counts) != {NOT_TESTED}:
        badges = " ".join(badge(v, f"{counts[v]} {v}") for v in VERDICTS if counts[v])
        yield f"<p>The paper's claims: {badges}</p>"
        yield from (f"<p>{escape(line)}.</p>" for line in summary.caveat_lines(results))
    yield f"<p>{summary.count_line(results)}</p>"
    for heading, lines in summary.SECTIONS.items():
        if items := "".join(f"<li>{escape(line)}</li>" for line in lines(results)):
            yield f"<h3>{heading}</h3><ul>{items}</ul>"
    if warning := results.node_warning():
        yield f"<p><strong>{escape(warning)}</strong></p>"


def _artifact(results: Results, artifact: Artifact, item: Any) -> str:
    number = f"{artifact.in_paper} of the paper. " if artifact.in_paper else ""
    if artifact.kind == "table":
        if item.data.empty:
            return ""
        is_idle = artifact.name == "claims" and set(item.data["verdict"]) == {NOT_TESTED}
        if is_idle or len(item.data) > 40:
            heading = "This sweep tests none of the paper's claims" if is_idle else item.title
            return f"<details><summary>{escape(heading)}</summary>{item.fragment()}</details>"
        return f"<h3>{escape(number + item.title)}</h3>{item.fragment()}"
    picture = base64.b64encode(artifact.paths(results.folder.parent)[0].read_bytes()).decode()
    caption = escape(artifact.caption)
    return (
        f'<figure><img src="data:image/png;base64,{picture}" alt="{caption}" '
        f'width="{round(item.get_figwidth() * 125)}">'
        f"<figcaption><strong>{escape(number)}</strong>{caption}</figcaption></figure>"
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

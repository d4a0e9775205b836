"""The report's first page, in reStructuredText: verdicts, then the machine."""

import json
import re

import pandas as pd

from bures_bench._artifacts.catalogue import TABLES, available
from bures_bench._artifacts.results import Results


def overview(results: Results) -> str:
    lines = ["A reproduction of Brahmachari, Rubboli and Tomamichel, arXiv:2312.14615.", ""]
    path = results.folder / "tables" / "claims.csv"
    if "claims" in available(TABLES, results.config):
        claims = pd.read_csv(path)
        for verdict in "not reproduced", "partly", "reproduced", "not tested":
            own = claims[claims["verdict"] == verdict]
            if len(own):
                # The page does not scroll, so the measurements stay in the table.
                names = _plain("; ".join(own["claim"]))
                lines += [f"**{verdict.capitalize()}: {len(own)} of {len(claims)}.** {names}.", ""]
    counts = results.runs["status"].value_counts()
    machine = json.loads((results.folder / "machine.json").read_text(encoding="utf-8"))
    summary = (
        f"Runs: {', '.join(f'{count:,} {status}' for status, count in counts.items())}. "
        f"Machine: {machine['cpu']}, {machine['cores']} cores, Python {machine['python']}. "
        "The menu has the verdicts with their rules, then figures, tables, config and machine."
    )
    return "\n".join([*lines, _plain(summary), ""])


def _plain(text: str) -> str:
    """Escaped for reStructuredText, and so for the template that Snakemake reads it as."""
    return re.sub(r"[\\*`|_{}%#]", r"\\\g<0>", text)

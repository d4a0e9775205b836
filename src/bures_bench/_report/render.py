"""Writing the figures, tables, page and summary, and clearing away an earlier sweep's."""

import hashlib
import importlib
import json
import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from matplotlib.ticker import LogFormatter, NullLocator

from bures_bench._report import catalogue
from bures_bench._report.page import page
from bures_bench._report.results import Results
from bures_bench._report.summary import overview, summary
from bures_bench._storage import replacing, write_text

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _power_of_ten(value: float, _: object) -> str:
    """In plain text, since typesetting these labels would take longer than all else."""
    return "10" + str(round(math.log10(value))).translate(_RAISED)


def build(artifact: catalogue.Artifact, results: Results) -> Any:
    module, _, function = artifact.builder.partition(":")
    builder = getattr(importlib.import_module(f"bures_bench._report.{module}"), function)
    built = builder(results, *artifact.arguments)
    if artifact.kind == "table":
        return replace(
            built, note=f"{built.note} {results.node_warning()}".strip(), sweep=results.sweep
        )
    built.text(1, 0, f"sweep {results.sweep}", ha="right", va="bottom", fontsize=5, color="#777777")
    for axes in built.axes:
        for axis in axes.xaxis, axes.yaxis:
            low, high = axis.get_view_interval()
            if axis.get_scale() == "log" and high > 100 * low:
                axis.set_minor_locator(NullLocator())  # They would be most of the time to draw.
                if isinstance(axis.get_major_formatter(), LogFormatter):
                    axis.set_major_formatter(_power_of_ten)
    built.get_layout_engine().execute(built)
    built.set_layout_engine(None)
    return built


def render(results: Results) -> None:
    output, built = results.folder.parent, {}
    for artifact in catalogue.artifacts(results.config):
        item = built[artifact] = build(artifact, results)
        for path in artifact.paths(output):
            if artifact.kind == "table":
                write_text(path, getattr(item, path.suffix[1:])())
                continue
            metadata = {"Title": f"{artifact.name}, sweep {results.sweep}"}
            undated = {"CreationDate": None} if path.suffix == ".pdf" else {}
            with replacing(path) as partial:
                item.savefig(partial, dpi=200, metadata=metadata | undated)
    write_text(results.folder / "index.html", page(results, built))
    write_text(results.folder / "summary.txt", summary(results))
    write_text(results.folder / "overview.rst", overview(results))
    studies = [results.folder / "studies" / f"{name}.csv" for name in results.config["studies"]]
    keep_only(
        [*studies, *(p for a in built for p in a.paths(output))], results.folder / ".written.json"
    )


def keep_only(paths: list[Path], record: Path) -> None:
    """Remove what the record lists and `paths` does not, unless someone has changed it since."""

    def content(path: Path) -> str | None:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None

    folder = record.parent.absolute()
    now = {os.path.relpath(path, folder): content(path) for path in paths}
    before = json.loads(record.read_text(encoding="utf-8")) if record.exists() else {}
    for name in before.keys() - now.keys():
        if before[name] and content(path := Path(os.path.normpath(folder / name))) == before[name]:
            path.unlink()
    write_text(record, json.dumps(now, indent=0) + "\n")

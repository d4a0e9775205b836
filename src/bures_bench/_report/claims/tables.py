"""The paper's checkable statements, each with a verdict by a stated rule; and our own findings."""

import pandas as pd

from bures_bench._report.claims import beyond, mathematical, timing
from bures_bench._report.results import Results
from bures_bench._report.tables.table import Table


def claims(results: Results) -> Table:
    rows = []
    for kind, module in ("mathematical", mathematical), ("timing", timing):
        for claim in module.CLAIMS:
            measured, verdict, rests_on = claim.measure(results)
            measured += f" The verdict rests on {rests_on}." if rests_on else ""
            rows.append([claim.name, verdict, claim.paper, measured, claim.rule, kind, rests_on])
    columns = ["claim", "verdict", "paper", "measured", "rule", "kind", "rests_on"]
    data = pd.DataFrame(rows, columns=columns)
    note = (
        "A run that failed or was cut off counts against a claim. The verdicts on time, memory and "
        "order can depend on the machine."
    )
    return Table("Claims of arXiv:2312.14615", note, data, data.drop(columns=["kind", "rests_on"]))


def findings(results: Results) -> Table:
    rows = [finding for find in beyond.FINDINGS for finding in find(results)]
    data = pd.DataFrame(rows, columns=["finding", "measured"])
    return Table("Beyond the paper", "The paper makes no claim on these.", data)

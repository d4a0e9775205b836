"""The paper's checkable statements, each with a verdict computed by a stated rule."""

import pandas as pd

from bures_bench._artifacts import mathematical_claims, timing_claims
from bures_bench._artifacts.results import Results
from bures_bench._artifacts.table import Table


def claims(results: Results) -> Table:
    rows = []
    for kind, module in ("mathematical", mathematical_claims), ("timing", timing_claims):
        for claim in module.CLAIMS:
            finding = claim.measure(results)
            rows.append(
                {
                    "claim": claim.name,
                    "verdict": finding.verdict if finding else "not tested",
                    "paper": claim.paper,
                    "measured": finding.measured if finding else "This sweep lacks the runs.",
                    "rule": claim.rule,
                    "kind": kind,
                }
            )
    note = "The verdicts on time, memory and order can depend on the machine; the others do not."
    data = pd.DataFrame(rows)
    return Table("Claims of arXiv:2312.14615", note, data, data.drop(columns="kind"))

"""The library's speed and memory targets, against the scaling experiments."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from bures_bench._artifacts.results import Results, at_least, number, time_ratio
from bures_bench._artifacts.table import Table

# The work, its experiment and case, the rivals (the fastest counts), and the target.
_SPEED = [
    ("Barycenter, 100,000 x 3 x 3", "scaling", "100000 x 3 x 3", ["pyriemann"], 25),
    ("Barycenter, 10,000 x 8 x 8", "scaling", "10000 x 8 x 8", ["pyriemann"], 15),
    ("Barycenter, 1,000 x 16 x 16", "scaling", "1000 x 16 x 16", ["pyriemann"], 8),
    ("Barycenter, 100 x 64 x 64", "scaling", "100 x 64 x 64", ["pyriemann"], 3),
    ("Barycenter, 10 x 256 x 256", "scaling", "10 x 256 x 256", ["pyriemann"], 2.5),
    ("Barycenter, 3 x 4 x 4", "scaling_small", "4", ["pot", "pyriemann"], 2),
    ("Max-conditional entropy, 7 x 7", "scaling_entropy", "7", ["sdp"], 250),
    ("Max-conditional entropy, 12 x 12", "scaling_large", "12", ["sdp"], 500),
    ("Max-conditional entropy, 12 x 12", "scaling_large", "12", ["fixed_point"], 2.5),
    ("Coherence, 10,000 states of size 4", "scaling_batch", "4", ["fixed_point"], 30),
]
_COLUMNS = [
    "work",
    "measure",
    "target",
    "measured",
    "met",
    "our_seconds",
    "our_matrix_error",
    "their_matrix_error",
]


def targets(results: Results) -> Table:
    runs = results.attempted()
    data = pd.DataFrame(
        [*_speed(runs), *_scale(runs[runs["solved"] & (runs["solver"] == "accelerated")])],
        columns=_COLUMNS,
    )
    note = (
        "Speed-ups are geometric means over common instances, with a 95% bootstrap interval; "
        "≥ marks a lower bound from cut-off runs. Matrix errors are the worst, relative."
    )
    return Table("Targets", note, data)


def _case(runs: pd.DataFrame, experiment: str, case: str) -> pd.DataFrame:
    return runs[(runs["experiment"] == experiment) & (runs["case"] == case)]


def _speed(runs: pd.DataFrame) -> Iterator[list[Any]]:
    for work, experiment, case, rivals, target in _SPEED:
        own = _case(runs, experiment, case)
        ratios = [
            (ratio, name) for name in rivals if (ratio := time_ratio(own, name, "accelerated"))
        ]
        if ratios:
            ratio, rival = min(ratios)
            ours, theirs = own[own["solver"] == "accelerated"], own[own["solver"] == rival]
            interval = (
                f" ({number(ratio.low)} to {number(ratio.high)})" if ratio.instances > 1 else ""
            )
            yield [
                work,
                f"times faster than {rival}",
                f"≥ {target}",
                at_least(ratio.mean, ratio.cut_off) + interval,
                "yes" if ratio.mean >= target else "no",
                ours["seconds"].median(),
                ours["matrix_error"].max(),
                theirs["matrix_error"].max(),
            ]
        else:
            yield [
                work,
                f"times faster than {rivals[0]}",
                f"≥ {target}",
                "",
                "not measured",
                *[None] * 3,
            ]


def _scale(ours: pd.DataFrame) -> Iterator[list[Any]]:
    dense = _case(ours, "scaling_full_rank", "32")
    coherence = _case(ours, "scaling_factor_coherence", "16384")
    entropy = _case(ours, "scaling_factor_entropy", "128")
    million, tenth = (_case(ours, "scaling_count", f"{m} x 3 x 3") for m in (10**6, 10**5))
    growth = million["seconds"].median() / tenth["seconds"].median()
    for work, own, measure, limit, value in [
        (
            "Entropy, 32 x 32, full rank",
            dense,
            "time over one eigh's",
            6,
            (dense["seconds"] / dense["eigh_seconds"]).median(),
        ),
        ("Coherence, d = 16,384, rank 16", coherence, "peak MB", 300, coherence["peak_mb"].max()),
        ("Entropy, 128 x 128, rank 16", entropy, "peak MB", 300, entropy["peak_mb"].max()),
        (
            "Barycenter, 1,000,000 x 3 x 3",
            million,
            "extra memory over the input's",
            4,
            (million["extra_mb"] / million["input_mb"]).max(),
        ),
        ("Barycenter, 1,000,000 x 3 x 3", million, "time over 100,000's", 12, growth),
    ]:
        met = "not measured" if pd.isna(value) else "yes" if value <= limit else "no"
        yield [
            work,
            measure,
            f"≤ {limit}",
            number(value),
            met,
            own["seconds"].median(),
            own["matrix_error"].max(),
            None,
        ]

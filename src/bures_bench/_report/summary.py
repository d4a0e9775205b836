"""A sweep in a few lines, for the terminal and for the first page of Snakemake's report."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator

from bures_bench._report.claims.tables import claims, title, verdicts
from bures_bench._report.claims.verdict import NOT_TESTED, REPRODUCED, VERDICTS
from bures_bench._report.results import Results, number
from bures_bench._report.tables.overall import leads

_MOST_LINES = 8


def verdict_lines(results: Results) -> Iterator[str]:
    found = verdicts(results)
    if set(found.values()) == {NOT_TESTED}:
        return
    for verdict in VERDICTS:
        names = [name for name, own in found.items() if own == verdict]
        if names:
            listed = "" if verdict in (REPRODUCED, NOT_TESTED) else f" ({'; '.join(names)})"
            yield f"{len(names)} of the paper's {len(found)} claims: {verdict}{listed}"
    yield from caveat_lines(results)


def caveat_lines(results: Results) -> Iterator[str]:
    table = claims(results).data.query("rests_on != ''")
    for basis, names in table.groupby("rests_on", sort=False)["claim"]:
        yield f"{'; '.join(names)}: judged on {basis}"


def count_line(results: Results) -> str:
    runs, skipped = results.attempted(), (results.runs["status"] == "skipped").sum()
    line = f"{runs['solved'].sum():,} of {len(runs):,} runs solved"
    return f"{line}, and {skipped:,} more skipped." if skipped else f"{line}."


def speed_lines(results: Results) -> Iterator[str]:
    """For the last case of each experiment."""
    table = leads(results)
    for row in (
        table.data.dropna(subset="ratio").groupby("experiment", sort=False).tail(1).itertuples()
    ):
        bound = "at least " if row.is_lower_bound else ""
        yield (
            f"{row.experiment}, {row.case}: {row.fastest_rival} takes {bound}{number(row.ratio)} "
            f"times as long as {row.solver} ({row.conditions})"
        )


def failure_lines(results: Results) -> Iterator[str]:
    runs = results.attempted()
    for solver, own in runs[~runs["solved"]].groupby("solver", sort=False):
        counts = ", ".join(f"{n} {status}" for status, n in own["status"].value_counts().items())
        worst = own[own["status"] == own["status"].mode()[0]].iloc[0]
        reason = worst["message"] or f"an error of {number(worst['error'])}"
        total = (runs["solver"] == solver).sum()
        example = f"In {worst['experiment']}: {textwrap.shorten(reason, 70)}"
        yield f"{solver}: {counts} of {total}. {example}"


SECTIONS: dict[str, Callable[[Results], Iterable[str]]] = {
    "Speed": speed_lines,
    "Not solved": failure_lines,
    "Skipped": Results.skipped,
}


def summary(results: Results) -> str:
    lines = [f"{title(results)}: {count_line(results)}"]
    for heading, make in ({"Verdicts": verdict_lines} | SECTIONS).items():
        if own := list(make(results)):
            more = [f"and {len(own) - _MOST_LINES} more, on the page"] * (len(own) > _MOST_LINES)
            lines += [heading, *(f"  {line}" for line in own[:_MOST_LINES] + more)]
    lines += filter(None, [results.node_warning()])
    return "".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) + "\n" for line in lines)


def overview(results: Results) -> str:
    """Escaped for reStructuredText, and so for the template that Snakemake reads it as."""
    lines = [f"{title(results)}.", *(f"{line}." for line in verdict_lines(results))]
    lines.append(
        "The menu has the figures and tables. results/index.html has them all on one page."
    )
    return re.sub(r"[\\*`|_{}%#]", r"\\\g<0>", "\n\n".join(lines)) + "\n"

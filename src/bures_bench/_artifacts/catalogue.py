"""Which figures and tables exist, and what each needs. This imports nothing heavy."""

from typing import Any, NamedTuple

FIGURE_FORMATS = ("png", "pdf")
TABLE_FORMATS = ("csv", "md", "tex", "html")


class Artifact(NamedTuple):
    module: str  # It has a function of the artifact's name.
    any_of: tuple[str, ...] = ()  # Experiments or studies, of which one must have run.


_SWEEPS = ("scaling_dimension", "scaling_count", "scaling_entropy")
_PAPER = ("entropy", "coherence", "barycenter", "large", "ensembles")

FIGURES = {
    "runtime": Artifact("paper_figures", ("entropy", "coherence")),
    "convergence": Artifact("paper_figures", ("convergence",)),
    "steps": Artifact("other_figures", ("conditioning",)),
    "profiles": Artifact("other_figures"),
    "scaling": Artifact("other_figures", _SWEEPS),
}
TABLES = {
    "claims": Artifact("claims", (*_PAPER, "theory", "conditioning", "counterexamples")),
    "barycenter_runtime": Artifact("paper_tables", ("barycenter",)),
    "comparison": Artifact("paper_tables", ("barycenter",)),
    "large_case": Artifact("paper_tables", ("large",)),
    "ensembles": Artifact("paper_tables", ("ensembles",)),
    "real_data": Artifact("general_tables", ("real_data",)),
    "accuracy": Artifact("general_tables"),
    "success": Artifact("general_tables"),
    "speedups": Artifact("general_tables"),
    "targets": Artifact("targets", ("scaling", *_SWEEPS)),
}


def available(artifacts: dict[str, Artifact], config: dict[str, Any]) -> list[str]:
    ran = {*config["run"], *config["studies"]}
    return [name for name, a in artifacts.items() if not a.any_of or ran.intersection(a.any_of)]

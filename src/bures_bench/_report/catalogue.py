"""Which figures and tables a sweep has. This imports nothing heavy."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bures_bench._plan.reading import Config
from bures_bench._plan.sources import digest
from bures_bench._report import selection
from bures_bench._storage import write_text

FORMATS = {"figure": ("png", "pdf"), "table": ("csv", "md", "tex", "html")}
FINDINGS, PAPER, EXPERIMENTS, OVERALL = (
    "Findings",
    "The paper's figures and tables",
    "Experiments",
    "Overall",
)


class Artifact(NamedTuple):
    kind: str
    name: str
    builder: str  # Below this package, as module:function. It takes the results and the arguments.
    section: str
    caption: str = ""  # Of a figure; a table has its own note.
    in_paper: str = ""  # Its number there.
    arguments: tuple[str, ...] = ()

    def paths(self, output: str | Path) -> list[Path]:
        folder = Path(output) / ("figures" if self.kind == "figure" else "results/tables")
        return [folder / f"{self.name}.{suffix}" for suffix in FORMATS[self.kind]]


_WHISKERS = (
    "A box spans the quartiles, its marker is the median, and the whiskers reach the extremes. An "
    "arrow counts runs that were cut off, which are drawn at the time they had used."
)


def artifacts(config: Config) -> list[Artifact]:
    """In the order of the page."""
    return [*_of_the_paper(config), *_of_the_experiments(config), *_overall(config)]


def code() -> str:
    """A hash of all that draws and writes them."""
    files = [
        path for path in Path(__file__).parent.rglob("*") if path.suffix in (".py", ".css", ".js")
    ]
    return digest([path.read_bytes() for path in sorted(files)])


def caption_file(artifact: Artifact) -> str | None:
    """Snakemake's report takes its captions from files."""
    if not artifact.caption:
        return None
    path = Path(".snakemake/bures").absolute() / f"{digest(artifact.caption)}.rst"
    if not path.exists():
        write_text(path, artifact.caption.replace("_", r"\_"))
    return str(path)


def _of_the_paper(config: Config) -> Iterator[Artifact]:
    studies = config["studies"]
    yield Artifact("table", "claims", "claims.tables:claims", FINDINGS)
    yield Artifact("table", "findings", "claims.tables:findings", FINDINGS)
    yield Artifact("table", "leads", "tables.overall:leads", FINDINGS)
    if panels := selection.runtime_panels(config):
        caption = f"Solve times from {' and '.join(panels.values())}. {_WHISKERS}"
        yield Artifact("figure", "runtime", "figures.runtime:runtime", PAPER, caption, "Figure 1")
    if "convergence" in studies:
        caption = (
            "The objective and the distance from the certified optimum, step by step, for one "
            "barycenter. All but the accelerated solver start from the paper's starting point."
        )
        yield Artifact(
            "figure", "convergence", "figures.steps:convergence", PAPER, caption, "Figure 2"
        )
    if name := selection.runtime_table(config):
        for table, number in ("comparison", "Table 1"), ("barycenter_runtime", "Table 2"):
            yield Artifact("table", table, f"tables.paper:{table}", PAPER, "", number, (name,))
    if name := selection.large_case(config):
        yield Artifact("table", "large_case", "tables.paper:large_case", PAPER, arguments=(name,))


def _of_the_experiments(config: Config) -> Iterator[Artifact]:
    for name, experiment in config["experiments"].items():
        caption = f"Solve times in the experiment {name}. {_WHISKERS}"
        figure, table = "figures.runtime:experiment", "tables.experiment:times"
        if experiment.get("tolerances"):
            caption = (
                f"Error against time in the experiment {name}. Each marker is the median at one "
                "tolerance, over the runs that gave an answer."
            )
            figure, table = "figures.accuracy:error_against_time", "tables.experiment:tolerances"
        yield Artifact("figure", f"experiment_{name}", figure, EXPERIMENTS, caption, "", (name,))
        yield Artifact("table", f"experiment_{name}", table, EXPERIMENTS, arguments=(name,))


def _overall(config: Config) -> Iterator[Artifact]:
    if "conditioning" in config["studies"]:
        caption = (
            "Steps until the fidelity of coherence is within 1e-9 of the certified optimum. Lines "
            "are medians and bands are ranges."
        )
        yield Artifact("figure", "steps", "figures.steps:steps", OVERALL, caption)
    if selection.size_sweeps(config):
        caption = "Median time and memory against size. An arrow marks a run that was cut off."
        yield Artifact("figure", "scaling", "figures.scaling:scaling", OVERALL, caption)
    caption = (
        "Dolan-Moré profiles: the share of an experiment's instances that a solver solved within a "
        "factor of the fastest solver's time. Only solvers that attempted all of them are drawn."
    )
    yield Artifact("figure", "profiles", "figures.profiles:profiles", OVERALL, caption)
    if name := selection.ensembles(config):
        yield Artifact("table", "ensembles", "tables.paper:ensembles", OVERALL, arguments=(name,))
    if names := selection.on_real_data(config):
        yield Artifact("table", "real_data", "tables.overall:real_data", OVERALL, "", "", (*names,))
    for table in "accuracy", "success", "speedups":
        yield Artifact("table", table, f"tables.overall:{table}", OVERALL)

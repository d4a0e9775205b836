"""`bures-bench`: the packaged workflow, run in the current folder."""

import itertools
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from bures_bench._storage import HOME

_USAGE = """\
Usage: bures-bench [--preset NAME] [SNAKEMAKE ARGUMENTS]   run the workflow in this folder
       bures-bench --init [NAME]                           write a starter config.yaml

It reads ./config.yaml, or the paper's full protocol if there is none, and writes results/ and
figures/. For example: bures-bench --cores 2

  --preset NAME    apply a ready-made config on top: {presets}
  --profile slurm  submit the jobs to Slurm

`snakemake --help` lists the other arguments.
"""


def main() -> None:
    arguments = sys.argv[1:]
    presets = {path.stem: path for path in sorted((HOME / "workflow/configs").glob("*.yaml"))}

    def preset(names: list[str]) -> Path:
        if not names or names[0] not in presets:
            sys.exit(f"bures-bench: name one of the presets {', '.join(presets)}")
        return presets[names[0]]

    if not arguments or {"-h", "--help"} & set(arguments):
        print(_USAGE.format(presets=", ".join(presets)), end="")
        return
    if arguments[0] == "--init":
        _write_starter(preset(arguments[1:]) if arguments[1:] else HOME / "config.yaml")
        return
    if find_spec("snakemake") is None:
        sys.exit('bures-bench needs the extra "bench": install the package again with [bench]')
    if "--preset" in arguments:
        at = arguments.index("--preset")
        chosen = preset(arguments[at + 1 :])
        arguments = [*arguments[:at], *arguments[at + 2 :], "--configfile", str(chosen)]
    for at, pair in enumerate(itertools.pairwise(arguments)):
        if pair == ("--profile", "slurm") and not Path("slurm").exists():
            arguments[at + 1] = str(HOME / "workflow/profiles/slurm")
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(HOME / "Snakefile"),
        *arguments,
    ]
    os.execv(sys.executable, command)


def _write_starter(source: Path) -> None:
    try:
        with Path("config.yaml").open("xb") as stream:
            stream.write(source.read_bytes())
    except FileExistsError:
        sys.exit("bures-bench: config.yaml exists already, and is left as it is")
    except OSError as error:
        sys.exit(f"bures-bench: config.yaml cannot be written: {error.strerror}")
    print("Wrote config.yaml. Edit it, then run: bures-bench --cores 2")

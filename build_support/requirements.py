"""Prints what the package needs with an extra, so that pip can fetch it while the core compiles."""

import sys
import tomllib
from pathlib import Path

_PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]


def _of_extra(name: str) -> list[str]:
    """An extra may include another, as `bures[other]`."""
    needs: list[str] = []
    for need in _PROJECT["optional-dependencies"][name]:
        needs += _of_extra(need[6:-1]) if need.startswith("bures[") else [need]
    return needs


if __name__ == "__main__":
    print(
        *_PROJECT["dependencies"], *(n for name in sys.argv[1:] for n in _of_extra(name)), sep="\n"
    )

"""Showing progress and results."""

import dataclasses
import json
import sys
import time
from typing import Any

import click
import numpy as np

from bures._solution import Solution


class ProgressLine:
    """A callback that keeps one line of the terminal up to date, once the work proves long."""

    def __init__(self) -> None:
        self.due = time.monotonic() + 0.5
        self.shown = False

    def __call__(self, solution: Solution) -> None:
        if time.monotonic() >= self.due:
            gap = np.max(solution.upper - solution.lower)
            sys.stderr.write(f"\rstep {np.max(solution.iterations)}, gap {gap:.1e}\x1b[K")
            sys.stderr.flush()
            self.due, self.shown = time.monotonic() + 0.1, True

    def clear(self) -> None:
        if self.shown:
            sys.stderr.write("\r\x1b[K")


def show(result: Solution | Any, as_json: bool) -> None:
    """Print a `Solution`, or the plain value of `fidelity` or `distance`."""
    solved = isinstance(result, Solution)
    fields = {"value": result}
    if solved:
        fields = {f.name: getattr(result, f.name) for f in dataclasses.fields(result) if f.repr}
    listed = {name: np.asarray(value).tolist() for name, value in fields.items()}
    if not as_json:
        for name, value in listed.items():
            click.echo(f"{name:<11}{json.dumps(value)}")
        return
    if solved:
        matrix = result.matrix
        parts = {"real": matrix.real.tolist(), "imag": matrix.imag.tolist()}
        listed["matrix"] = parts if matrix.dtype.kind == "c" else parts["real"]
    click.echo(json.dumps(listed))

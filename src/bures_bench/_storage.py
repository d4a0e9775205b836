"""Where the workflow's own files are, and writing results whole or not at all."""

import csv
import fcntl
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_CHECKOUT = _PACKAGE.parents[1]

# The folder with the Snakefile: a checkout, or the copy of it inside the wheel.
HOME = _CHECKOUT if _PACKAGE.parent.name == "src" else _PACKAGE / "_home"
PRESETS = {path.stem: path for path in sorted((HOME / "workflow/configs").glob("*.yaml"))}

RESULTS_FORMAT = 1

# Environment variables: where the workflow tells `bures-bench` how it stands; and the time before
# which rows and choices of options do not count, if all is to be measured again.
STATUS, AFRESH = "BURES_BENCH_STATUS", "BURES_BENCH_AFRESH"
FAILED = "[the job failed]"  # Ends the log of such a job.


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A temporary path that takes the place of `path` if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_rows(path: str | Path, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows({name: inert(value) for name, value in row.items()} for row in rows)


def read_rows(path: str | Path) -> list[dict[str, str]]:
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return [{k: as_written(v) for k, v in row.items()} for row in csv.DictReader(stream)]


def as_written(text: str) -> str:
    """Without the apostrophe that `inert` adds."""
    return text[1:] if text.startswith("'") and inert(text[1:]) == text else text


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str) or not value.startswith(("=", "+", "-", "@")):
        return value
    try:
        float(value)
    except ValueError:
        return f"'{value}"
    return value


def lock_folder(folder: Path) -> None:
    """Keep a second run out. Unlike Snakemake's own lock, this one ends with a killed process."""
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder / ".lock", os.O_CREAT | os.O_WRONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise SystemExit("Another run of the workflow is using this folder.") from None
    except OSError:
        pass  # Some cluster file systems have no locks.

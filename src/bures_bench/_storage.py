"""Where the workflow's own files are, and writing results whole or not at all."""

import csv
import fcntl
import hashlib
import json
import os
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_CHECKOUT = _PACKAGE.parents[1]

# The folder with the Snakefile: a checkout, or the copy of it inside the wheel.
HOME = _CHECKOUT if _PACKAGE.parent.name == "src" else _PACKAGE / "_home"
PRESETS = {path.stem: path for path in sorted((HOME / "workflow/configs").glob("*.yaml"))}
PRESETS["paper"] = HOME / "config.yaml"

RESULTS_FORMAT = 1

# Environment variables: where the workflow tells `bures-bench` how it stands, and when it started.
STATUS, SITTING = "BURES_BENCH_STATUS", "BURES_BENCH_SITTING"
FAILED = "[the job failed]"  # Ends the log of such a job.
WARM_UP_FAILED = "failed its warm-up too"  # Starts the message of such a row.


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Send all that a job and its processes print to its log, and mark the log if the job fails."""
    with Path(log).open("w") as stream:
        for descriptor in 1, 2:
            os.dup2(stream.fileno(), descriptor)
    try:
        yield
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
    except SystemExit as stop:
        sys.exit(f"{stop.code}\n{FAILED}" if isinstance(stop.code, str) else stop.code)
    except Exception:
        sys.exit(f"{traceback.format_exc()}{FAILED}")


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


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


def write_rows(path: str | Path, rows: list[dict[str, Any]], columns: Sequence[str] = ()) -> None:
    columns = columns or list(dict.fromkeys(name for row in rows for name in row))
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


def keep_only(paths: list[Path], record: Path) -> None:
    """Remove what the record lists and `paths` does not, unless someone has changed it since."""

    def content(path: Path) -> str | None:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None

    folder = record.parent.absolute()
    now = {os.path.relpath(path, folder): content(path) for path in paths}
    before = json.loads(record.read_text(encoding="utf-8")) if record.exists() else {}
    for name in before.keys() - now.keys():
        if before[name] and content(path := Path(os.path.normpath(folder / name))) == before[name]:
            path.unlink()
    write_text(record, json.dumps(now, indent=0) + "\n")

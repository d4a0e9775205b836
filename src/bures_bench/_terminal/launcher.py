"""`bures-bench`: the packaged workflow, run in the current folder behind a progress bar."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bures_bench._storage import PRESETS, STATUS, write_text


def main() -> None:
    if find_spec("snakemake") is None:
        sys.exit('bures-bench needs the extra "bench": install the package again with [bench]')
    from bures_bench._plan.reading import ConfigError
    from bures_bench._terminal.options import parser, snakemake_arguments

    if not sys.argv[1:] and not Path("config.yaml").exists():
        parser().print_help()
        return
    options, rest = parser().parse_known_args()
    if options.init:
        _write_starter(PRESETS[options.init])
        return
    try:
        sys.exit(_run(snakemake_arguments(options, rest)))
    except (ConfigError, OSError) as error:
        sys.exit(str(error))


def _run(arguments: list[str]) -> int:
    from bures_bench._terminal.closing import INTERRUPTED, closing

    # A shell's background job ignores this signal. Snakemake would inherit that, and never stop.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        status_file = Path(folder) / "status.json"
        process = subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments],
            stderr=log,
            env=os.environ | {STATUS: str(status_file)},
        )
        try:
            was_interrupted = _watch(process, status_file)
        finally:  # A closed pipe must not leave the sweep running unseen.
            process.send_signal(signal.SIGINT)
            process.wait()
        status = _read_status(status_file)
        log.seek(0)
        detail = log.read().decode(errors="replace")

    has_run = "costs" in status
    if has_run:
        write_text(kept := Path(status["results"]) / "logs" / "snakemake.txt", detail)
    if was_interrupted:
        print(INTERRUPTED, file=sys.stderr)
        return 130
    if not has_run:  # A mistake in the config, a report, a listing, or nothing to do.
        is_idle = status and "Nothing to be done" in detail and not process.returncode
        if is_idle:
            lines = [*status["remarks"], "Nothing to be done: the results are up to date."]
            print(*lines, closing(status, True), sep="\n")
        else:
            sys.stderr.write(detail)
        return process.returncode
    print(closing(status, process.returncode == 0))
    if process.returncode and "Error in rule check" not in detail:
        print(f"Snakemake's own account is in {os.path.relpath(kept)}.")
    return process.returncode


def _watch(process: subprocess.Popen[bytes], status_file: Path) -> bool:
    """Show progress until the process ends. Returns whether a signal asked it to."""
    from bures_bench._terminal.progress import ProgressBar

    signals: list[int] = []

    def pass_on(number: int, _: object) -> None:
        signals.append(number)
        # A terminal's Ctrl-C reaches Snakemake too; a signal to this process alone does not.
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(2)
        process.send_signal(signal.SIGINT)

    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, pass_on)
    progress = None
    while process.poll() is None:
        if progress is None and "costs" in (status := _read_status(status_file)):
            print(status["opening"], file=sys.stderr)
            progress = ProgressBar(status["costs"], status["since"], sys.stderr)
        if progress and not signals:
            progress.update()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
    if progress:
        progress.clear()
    return bool(signals)


def _read_status(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _write_starter(source: Path) -> None:
    try:
        with Path("config.yaml").open("xb") as stream:
            stream.write(source.read_bytes())
    except FileExistsError:
        sys.exit("bures-bench: config.yaml exists already, and is left as it is")
    except OSError as error:
        sys.exit(f"bures-bench: config.yaml cannot be written: {error.strerror}")
    print("Wrote config.yaml. It works as it is: run bures-bench")

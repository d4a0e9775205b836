"""What is said when a sweep ends, well or badly, under `bures-bench` or plain Snakemake."""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bures_bench._plan.sweep import Sweep
from bures_bench._storage import FAILED, STATUS, write_text
from bures_bench._terminal.opening import forecast, remarks
from bures_bench._terminal.progress import is_written

INTERRUPTED = "Interrupted. Finished jobs are kept: run the same command again to go on."


class Reporter:
    """The workflow's side. Under `bures-bench` it leaves the talking to that, by a status file."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.status_file = sweep, os.environ.pop(STATUS, None)
        results = str(sweep.results.absolute())
        self.status = {"results": results, "since": time.time(), "remarks": remarks(sweep)}
        self.was_interrupted = False
        self._save()
        if self.status_file is None:
            for remark in remarks(sweep):
                print(remark, file=sys.stderr)

    def started(self, due: Iterable[Any]) -> None:
        """`due` has the jobs that Snakemake is about to run."""
        costs, line = forecast(self.sweep, due)
        self.status |= {"costs": costs, "opening": "\n".join([*remarks(self.sweep), line])}
        self._save()
        if self.status_file is None:
            print(line, file=sys.stderr)
            self._notice_interrupts()

    def ended(self, succeeded: bool) -> None:
        if self.status_file is None:
            words = INTERRUPTED if self.was_interrupted else closing(self.status, succeeded)
            print(words, file=sys.stderr)

    def _notice_interrupts(self) -> None:
        """Snakemake reports Ctrl-C as it does a failed job."""
        previous = signal.getsignal(signal.SIGINT)

        def notice(number: int, frame: Any) -> None:
            self.was_interrupted = True
            if callable(previous):
                previous(number, frame)

        if callable(previous) and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, notice)

    def _save(self) -> None:
        if self.status_file is not None:
            write_text(self.status_file, json.dumps(self.status))


def closing(status: dict[str, Any], succeeded: bool) -> str:
    results, lines = Path(status["results"]), []
    if _has_current_summary(results, status):
        lines = [_text(results / "summary.txt"), f"All results: {_shown(results / 'index.html')}"]
    logs = [p for p in sorted(results.glob("logs/**/*.log")) if is_written(p, status["since"])]
    verdicts = [p for p in logs if p.name in ("check.log", "update_reference.log")]
    failed = [p for p in logs if p not in verdicts and _has_failed(p)]
    lines += [f"\n{_text(path)}" for path in verdicts]
    if succeeded:
        return "\n".join(lines or [f"Done: see {_shown(results)}."])
    for path in failed[:3]:
        text = _text(path)
        lines.append(text.split("\n")[-1] if "Traceback" in text else text)
        lines.append(f"  The job's log is {_shown(path)}.")
    if failed or not verdicts:
        lines.append("Finished jobs are kept. Mend the cause, and run the same command again.")
    return "\n".join(lines)


def _has_current_summary(results: Path, status: dict[str, Any]) -> bool:
    """Whether it is of the collected rows, and those were not about to be replaced."""
    summary, machine = results / "summary.txt", results / "machine.json"
    if not (summary.exists() and machine.exists()):
        return False
    if str(machine) in status.get("costs", ()) and not is_written(machine, status["since"]):
        return False
    return json.loads(_text(machine))["sweep"] in _text(summary).split("\n")[0]


def _text(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace").replace(FAILED, "").strip()


def _has_failed(log: Path) -> bool:
    return FAILED in log.read_text(encoding="utf-8", errors="replace")


def _shown(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)

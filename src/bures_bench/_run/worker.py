"""The process in which one solver runs. It is watched, and if need be killed, from outside."""

import contextlib
import importlib
import multiprocessing
import os
import resource
import signal
import sys
import threading
import time
import traceback
import warnings
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from bures_bench._problems.instance import Answer, Instance
from bures_bench._run import modelling


@dataclass(frozen=True)
class Outcome:
    """What became of one call. `status` is None if there is an answer to score."""

    status: str | None
    seconds: float | None = None
    answer: Answer | None = None
    peak_bytes: int | None = None
    message: str = ""
    modelling_seconds: float | None = None  # Of a call that was cut off.


def serve(connection: Connection, module: str, function: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the job, which then kills us.
    threading.Thread(target=_die_with_parent, daemon=True).start()
    # As in any long-lived program, glibc then reuses large arrays' pages. All solvers gain alike.
    np.empty(2**24, np.uint8)
    modelling.listeners.append(connection.send)
    sys.path.append(str(Path.cwd()))
    try:
        solve = getattr(importlib.import_module(module), function)
    except Exception as error:
        connection.send(_failure(error, None))
        return
    connection.send(Outcome(None))
    with contextlib.suppress(EOFError):
        while True:
            _answer_request(solve, connection)


def _answer_request(solve: Any, connection: Connection) -> None:
    """Acknowledge an instance, then report on each repeat. They run back to back, caches warm."""
    instance, repeats = connection.recv()
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # Resets the peak, on Linux.
    connection.send(Outcome(None))
    for _ in range(repeats):
        connection.send(outcome := _call(solve, instance))
        if outcome.status:
            break


def _call(solve: Any, instance: Instance) -> Outcome:
    with warnings.catch_warnings(record=True, action="default") as caught:
        started = time.perf_counter()
        try:
            result = solve(instance)
            seconds = time.perf_counter() - started
            answer = result if isinstance(result, Answer) else Answer(result)
            if answer.matrix is not None:
                answer = replace(answer, matrix=np.asarray(answer.matrix))
        except Exception as error:
            return _failure(error, time.perf_counter() - started)
    notes = dict.fromkeys(filter(None, [answer.note, *(str(w.message) for w in caught or [])]))
    seconds -= answer.modelling_seconds or 0
    return Outcome(None, seconds, answer, _peak_bytes(), "; ".join(notes))


def _failure(error: Exception, seconds: float | None) -> Outcome:
    if isinstance(error, NotImplementedError):
        return Outcome("skipped", message=str(error))
    if not isinstance(error, ValueError | ArithmeticError | MemoryError):
        traceback.print_exception(error)
    status = "out_of_memory" if isinstance(error, MemoryError) else "failed"
    return Outcome(status, seconds, message=f"{type(error).__name__}: {error}")


def _peak_bytes() -> int:
    with contextlib.suppress(OSError):
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                return 1024 * int(line.split()[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

"""The process in which one solver runs. It is watched, and if need be killed, from outside."""

import contextlib
import importlib
import io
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
from typing import Any, NamedTuple

import numpy as np

from bures_bench._solving import stopwatch
from bures_bench._solving.grid import Choices, Options, choices_of
from bures_bench._solving.instance import Answer, Instance

_BURST_SECONDS = 0.02


@dataclass(frozen=True)
class Outcome:
    """What became of one call. `status` is None if there is an answer to score."""

    status: str | None
    seconds: float | None = None
    answer: Answer | None = None
    peak_bytes: int | None = None
    message: str = ""
    modelling_seconds: float | None = None  # Of a call that was cut off.
    choices: Choices | None = None  # In reply to a request for them.
    calls: int = 1  # The repeats of which this was the fastest.
    wall_seconds: float | None = None  # Of a command's whole process.


class Request(NamedTuple):
    instance: Instance
    options: Options
    repeats: int = 1  # With none, the reply has the solver's choices.
    is_trial: bool = False  # Then SIGINT cuts the call off, and the process lives on.


class _CutOff(BaseException):
    """No solver's `except Exception` catches it."""


def serve(socket: int, lifeline: int, module: str, function: str) -> None:
    """The first two are file descriptors. The lifeline is a pipe that closes when the job ends."""
    connection = Connection(socket)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the job, which then kills us.
    threading.Thread(target=_die_with_parent, args=[lifeline], daemon=True).start()
    # As in any long-lived program, glibc then reuses large arrays' pages. All solvers gain alike.
    np.empty(2**24, np.uint8)
    stopwatch.listeners.append(connection.send)
    sys.path.append(str(Path.cwd()))
    try:
        solve = getattr(_imported(module), function)
    except Exception as error:
        connection.send(_failure(error, None))
        return
    connection.send(Outcome(None))
    with contextlib.suppress(EOFError):
        while True:
            _answer_request(solve, connection)


def _imported(module: str) -> Any:
    if module in ("bures_bench.paper.sdp", "bures_bench.rivals.sdp"):
        # CVXPY would load JAX wherever it is installed, at a cost of seconds and of 100 MB.
        sys.modules.setdefault("jax", None)  # type: ignore[arg-type]
    return importlib.import_module(module)


def _answer_request(solve: Any, connection: Connection) -> None:
    """Acknowledge an instance, then report on its repeats. They run back to back, caches warm."""
    request = connection.recv()
    if not request.repeats:
        connection.send(_choices(solve, request))
        return
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # Resets the peak, on Linux.
    connection.send(Outcome(None))
    while request.repeats:
        connection.send(outcome := (_try if request.is_trial else _call)(solve, request))
        if outcome.status:
            break
        request = request._replace(repeats=request.repeats - outcome.calls)


def _choices(solve: Any, request: Request) -> Outcome:
    try:
        return Outcome(None, choices=choices_of(solve, request.instance, request.options))
    except Exception as error:
        return _failure(error, None)


def _try(solve: Any, request: Request) -> Outcome:
    def cut_off(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        raise _CutOff

    try:
        signal.signal(signal.SIGINT, cut_off)
        # A setting that fails or is stopped is no news, and needs no traceback in the log.
        with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.StringIO()):
            outcome = _call(solve, request)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except _CutOff:
        return Outcome("timeout")
    return outcome


def _call(solve: Any, request: Request) -> Outcome:
    """The fastest of a burst of repeats. A report between short calls would cool their caches."""
    timed: list[tuple[float, Answer]] = []
    with warnings.catch_warnings(record=True, action="default") as caught:
        first = started = time.perf_counter()
        try:
            while len(timed) < request.repeats and (not timed or started - first < _BURST_SECONDS):
                started = time.perf_counter()
                result = solve(request.instance, **request.options)
                seconds = time.perf_counter() - started
                answer = result if isinstance(result, Answer) else Answer(result)
                timed.append((seconds - (answer.modelling_seconds or 0), answer))
                started += seconds
            seconds, answer = min(timed, key=lambda pair: pair[0])
            if answer.matrix is not None:
                answer = replace(answer, matrix=np.asarray(answer.matrix))
        except Exception as error:
            return _failure(error, time.perf_counter() - started)
    notes = dict.fromkeys(filter(None, [answer.note, *(str(w.message) for w in caught or [])]))
    return Outcome(None, seconds, answer, _peak_bytes(), "; ".join(notes), calls=len(timed))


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


def _die_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)

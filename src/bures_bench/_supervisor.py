"""Running a solver in a process of its own, under limits on time and memory."""

import contextlib
import multiprocessing
import time
from typing import Any

import psutil

from bures_bench._instance import Instance
from bures_bench._roster import Solver
from bures_bench._worker import Outcome, serve

MEGABYTE = 10**6
START_SECONDS = 300  # For imports and compilation, which the time limit is not meant for.
_POLL_SECONDS = 0.05


class Supervisor:
    """Starts the process when it is needed, and again after any call that cost it its life."""

    def __init__(self, solver: Solver, warm_up: Instance, seconds: float, memory_mb: int) -> None:
        self.solver, self.seconds, self.memory = solver, seconds, memory_mb * MEGABYTE
        self.warm_up: Instance | None = warm_up
        self.process: Any = None
        self.idle_bytes = 0
        self.trial = Outcome(None)  # What became of the warm-up.

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        self._kill()

    def run(self, instance: Instance) -> Outcome:
        if self.process is None:
            started = self._start()
            if started.status:
                self._kill()
                self.trial = started
                return started
            if self.solver.compiles:
                # What is compiled depends on the size.
                rehearsal = self._call(instance, self.seconds + min(10 * self.seconds, 60))
                if self.process is None:
                    return rehearsal
        return self._call(instance, self.seconds)

    def _start(self) -> Outcome:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(
            target=serve, args=(theirs, self.solver.module, self.solver.function)
        )
        self.process.start()
        theirs.close()
        self.watched = psutil.Process(self.process.pid)
        started = self._wait(START_SECONDS)
        if started.status is None and self.warm_up is not None:
            self.trial = self._call(
                self.warm_up, START_SECONDS if self.solver.compiles else max(1, self.seconds)
            )
            if self.trial.status not in (None, "skipped"):
                # The real instances still get their chance, without another warm-up.
                self.warm_up = None
                if self.process is None:
                    return self._start()
        self.idle_bytes = self._resident_bytes()
        return started

    def _call(self, instance: Instance, seconds: float) -> Outcome:
        with contextlib.suppress(OSError):  # A dead process is noticed in the wait.
            self.connection.send(instance)
        received = self._wait(START_SECONDS)
        outcome = received if received.status else self._wait(seconds)
        if outcome.peak_bytes and outcome.peak_bytes > self.memory:
            return self._over_memory(outcome.seconds, outcome.peak_bytes)
        return outcome

    def _wait(self, seconds: float) -> Outcome:
        started, peak = time.perf_counter(), 0
        while not self.connection.poll(min(_POLL_SECONDS, seconds)):
            elapsed, peak = time.perf_counter() - started, max(peak, self._resident_bytes())
            if peak > self.memory:
                return self._over_memory(elapsed, peak)
            if elapsed >= seconds:
                self._kill()
                return Outcome("timeout", seconds, None, peak, f"stopped after {seconds:g} s")
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self.process.join(5)
            message = f"the process ended with the code {self.process.exitcode}"
            self._kill()
            return Outcome("failed", time.perf_counter() - started, message=message)

    def _over_memory(self, seconds: float | None, peak: int) -> Outcome:
        self._kill()
        return Outcome("out_of_memory", seconds, None, peak, f"over {self.memory // MEGABYTE} MB")

    def _family(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return [self.watched, *self.watched.children(recursive=True)]
        return []

    def _resident_bytes(self) -> int:
        total = 0
        for member in self._family():
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def _kill(self) -> None:
        if self.process is not None:
            for member in self._family():
                with contextlib.suppress(psutil.Error):
                    member.kill()
            self.process.join()
            self.connection.close()
            self.process = None

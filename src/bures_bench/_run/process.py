"""A solver's process, together with all that it starts."""

import contextlib
import os
import subprocess
from typing import Any

import psutil

MEGABYTE = 10**6
POLL_SECONDS = 0.05

_THREAD_POOLS = ("OMP", "OPENBLAS", "GOTO", "MKL", "NUMEXPR", "NUMBA", "RAYON", "JULIA")


class Process(subprocess.Popen[bytes]):
    def __init__(self, command: list[str], threads: int, **options: Any) -> None:
        variables = [*(f"{name}_NUM_THREADS" for name in _THREAD_POOLS), "VECLIB_MAXIMUM_THREADS"]
        environment = os.environ | dict.fromkeys(variables, str(threads))
        # POT would otherwise spend seconds importing these, wherever they are installed.
        environment |= {f"POT_BACKEND_DISABLE_{name}": "1" for name in ("PYTORCH", "JAX")}
        super().__init__(command, env=environment, stdin=subprocess.DEVNULL, **options)
        self.root = psutil.Process(self.pid)
        self.members = {self.root}

    def family(self) -> set[psutil.Process]:
        """Those that are running. One that has outlived its parent is remembered."""
        with contextlib.suppress(psutil.Error):
            self.members.update(self.root.children(recursive=True))
        self.members = {member for member in self.members if member.is_running()}
        return self.members

    def resident_bytes(self) -> int:
        total = 0
        for member in self.family():
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def end(self) -> None:
        for member in self.family():
            with contextlib.suppress(psutil.Error):
                member.kill()
        self.wait()

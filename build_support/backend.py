"""The build: scikit-build-core, with Zig's compiler where the machine has none that will do.

Run as a script, it prints what it needs beyond `build-system.requires`.
"""

import ctypes
import functools
import importlib.util
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nanobind
from scikit_build_core import build
from scikit_build_core.build import (  # noqa: F401
    build_sdist,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

_HERE = Path(__file__).resolve().parent
_CORE = _HERE.parent / "src/bures/_core"
_ZIG = ["ziglang>=0.17", "ninja"]
_THREADS = b"#include <thread>\nint main() { std::thread([] {}).join(); }\n"


def _compiler() -> str | None:
    """The first compiler that accepts the core and can link."""
    headers = Path(sysconfig.get_path("include"))
    if not (headers / "Python.h").exists():
        sys.exit(f"bures needs Python's headers in {headers}: install python3-dev or python3-devel")
    # On Windows, a compiler that happens to be on the path need not suit Python.
    usual = [] if os.name == "nt" else [shutil.which(name) for name in ("c++", "g++", "clang++")]
    flags = ["-std=c++20", "-fsyntax-only", "-DBURES_MODULE=probe"]
    flags += [f"-I{folder}" for folder in (_CORE, headers, nanobind.include_dir())]
    for compiler in filter(None, [os.environ.get("CXX"), *usual]):
        command = [compiler] if Path(compiler).exists() else shlex.split(compiler)
        with tempfile.TemporaryDirectory() as folder:
            run = functools.partial(subprocess.run, capture_output=True, check=True, cwd=folder)
            try:
                run([*command, "-x", "c++", "-", "-pthread"], input=_THREADS)
                run([*command, *flags, str(_CORE / "python/module.cpp")])
            except (OSError, subprocess.CalledProcessError):
                print(f"{compiler} cannot build the core of bures.", file=sys.stderr)
                continue
        return compiler
    return None


def _is_chosen(settings: Any) -> bool:
    """Whether the user has told CMake which compiler to take."""
    told = f"{settings} {os.environ.get('CMAKE_ARGS')} {os.environ.get('SKBUILD_CMAKE_DEFINE')}"
    words = "CMAKE_CXX_COMPILER", "CMAKE_TOOLCHAIN_FILE"
    return "CMAKE_TOOLCHAIN_FILE" in os.environ or any(word in told for word in words)


def _needs(settings: Any) -> list[str]:
    return [] if _is_chosen(settings) or _compiler() else _ZIG


def _zig_target() -> str:
    """Naming it makes Zig use its own C library's headers, which the machine may lack."""
    processor = platform.machine().lower()
    processor = {"amd64": "x86_64", "arm64": "aarch64"}.get(processor, processor)
    linux = "linux-gnu.2.17" if platform.libc_ver()[0] == "glibc" else "linux-musl"
    system = {"win32": "windows-gnu", "darwin": "macos.11.0"}.get(sys.platform, linux)
    return f"{processor}-{system}"


def _system_unwinder() -> str:
    """glibc ends a daemon thread with this library. A core with Zig's unwinder then crashes."""
    ctypes.CDLL("libgcc_s.so.1")
    return os.fsdecode(re.findall(rb"/.*/libgcc_s.*", Path("/proc/self/maps").read_bytes())[0])


def _choose_compiler(settings: Any) -> None:
    if _is_chosen(settings):
        return
    if compiler := _compiler():
        os.environ["CXX"] = compiler
        return
    if not (package := importlib.util.find_spec("ziglang")):
        sys.exit("no compiler here can build bures: install GCC 11 or later, Clang, or ziglang")
    os.environ.pop("CXX", None)
    os.environ["BURES_ZIG"] = Path(str(package.origin)).with_name("zig").as_posix()
    os.environ["BURES_ZIG_TARGET"] = _zig_target()
    if platform.libc_ver()[0] == "glibc":
        os.environ["BURES_ZIG_UNWINDER"] = _system_unwinder()
    os.environ["CMAKE_TOOLCHAIN_FILE"] = (_HERE / "zig.cmake").as_posix()
    os.environ["CMAKE_GENERATOR"] = "Ninja"


def _requiring(hook: Callable[..., list[str]]) -> Callable[..., list[str]]:
    return lambda config_settings=None: [*hook(config_settings), *_needs(config_settings)]


def _building(hook: Callable[..., str]) -> Callable[..., str]:
    def built(folder: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
        _choose_compiler(config_settings)
        return hook(folder, config_settings, metadata_directory)

    return built


get_requires_for_build_wheel = _requiring(build.get_requires_for_build_wheel)
get_requires_for_build_editable = _requiring(build.get_requires_for_build_editable)
build_wheel = _building(build.build_wheel)
build_editable = _building(build.build_editable)

if __name__ == "__main__":
    print(*_needs(None))

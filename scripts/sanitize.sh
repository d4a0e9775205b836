#!/usr/bin/env bash
# Builds the core with warnings as errors and with the address and undefined-behaviour sanitizers,
# and runs the library's tests on that build. It needs GCC.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PWD/.venv/bin:$PATH"
build=.venv/build-sanitized

cmake -S . -B "$build" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
  -DBURES_STRICT=ON -DBURES_SANITIZE=ON -Dnanobind_DIR="$(python -m nanobind --cmake_dir)" \
  -DPython_EXECUTABLE="$PWD/.venv/bin/python"
cmake --build "$build" --parallel "${CORES:-2}"

# The interpreter is not built with the sanitizers, so their runtime has to be loaded first.
runtime() { "${CXX:-c++}" -print-file-name="$1"; }
LD_PRELOAD="$(runtime libasan.so) $(runtime libstdc++.so)" ASAN_OPTIONS=detect_leaks=0 \
  python tests/sanitized.py "$build" -q --capture=sys tests/library tests/quantum

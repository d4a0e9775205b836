#!/usr/bin/env bash
# For the Makefile: builds bures into .venv, and meanwhile installs what its extras need.
# Takes ON or OFF, for whether to build for this processor alone, and then the extras.
set -euo pipefail
export PATH="$PWD/.venv/bin:$PATH" CMAKE_BUILD_PARALLEL_LEVEL=$CORES
this_processor=$1
echo "Building and installing bures."

python build_support/requirements.py "${@:2}" >.venv/requirements.txt
nice $PIP --no-build-isolation --requirement .venv/requirements.txt &
trap wait EXIT

build() {
    $PIP --no-build-isolation --no-deps --editable . --config-settings build-dir=.venv/build \
        --config-settings "cmake.define.BURES_THIS_PROCESSOR=$this_processor" "$@"
}

# Testing the compilers takes as long as a quarter of the build, so the usual one is tried first.
if python -c 'import ziglang' 2>/dev/null; then
    build
elif ! build --config-settings "cmake.define.CMAKE_CXX_COMPILER=${CXX:-c++}" 2>.venv/build.log; then
    echo "The build failed, as .venv/build.log shows. Looking for another compiler."
    rm -rf .venv/build
    needed=$(python build_support/backend.py)
    $PIP nanobind $needed
    build
fi
wait $!

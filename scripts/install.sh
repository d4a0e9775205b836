#!/usr/bin/env bash
# For the Makefile: builds bures into .venv, and meanwhile installs what its extras need.
# Takes ON or OFF, for whether to build for this processor alone, and then the extras.
set -euo pipefail
export PATH="$PWD/.venv/bin:$PATH" CMAKE_BUILD_PARALLEL_LEVEL=$CORES
echo "Building and installing bures."

python build_support/requirements.py "${@:2}" >.venv/requirements.txt
$PIP --no-build-isolation --requirement .venv/requirements.txt &
trap wait EXIT

compiler=$(python build_support/backend.py)
[[ -z $compiler ]] || $PIP $compiler
$PIP --no-build-isolation --no-deps --editable . --config-settings build-dir=.venv/build \
    --config-settings "cmake.define.BURES_THIS_PROCESSOR=$1"
wait $!

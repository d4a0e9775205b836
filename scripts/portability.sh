#!/usr/bin/env bash
# `make portability`: builds and runs the last commit in other surroundings than the checkout's.
# It needs Debian on x86-64, with the packages g++-11 and qemu-user. Arguments pick some checks.
set -euo pipefail
cd "$(dirname "$0")/.."
home=$PWD
python=$home/.venv/bin/python
work=${BURES_PORTABILITY_FOLDER:-$(mktemp -d)}
[[ -n ${BURES_PORTABILITY_FOLDER:-} ]] || trap 'rm -rf "$work"' EXIT
source=$work/source
rm -rf "$source"
git clone --quiet . "$source"
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1 CMAKE_BUILD_PARALLEL_LEVEL=${CORES:-2}
library_test_tools=(pytest mpmath sympy qutip qiskit)
test_tools=("${library_test_tools[@]}" odfpy openpyxl)

new_environment() { "${2:-$python}" -m venv --clear "$work/$1" && bin=$work/$1/bin; }

# The README's examples and a small sweep, in an empty folder.
try_as_a_user() (
  cd "$(mktemp -d -p "$work")"
  "$bin/python" -m doctest "$source/README.md"
  "$bin/bures-bench" --init
  "$bin/bures-bench" | grep -E ' ([0-9]+) of \1 runs solved'
)

run_tests() (cd "$source" && "$bin/python" -m pytest -q -p no:cacheprovider "$@")

# From an sdist to a wheel, and from that wheel, with the oldest GCC that is supported.
check_gcc11() {
  new_environment gcc11
  "$bin/pip" install build
  CXX=g++-11 "$bin/python" -m build --outdir "$work/dist" "$source" >"$work/gcc11.txt"
  grep 'compiler identification is GNU 11' "$work/gcc11.txt"
  "$bin/pip" install "$(echo "$work"/dist/*.whl)[bench]" "${test_tools[@]}"
  try_as_a_user
  run_tests tests/library/test_kernels.py
}

# From a git URL, with a path that has no compiler, linker, archiver or make.
check_bare() {
  new_environment bare
  mkdir -p "$work/path"
  for tool in git git-upload-pack sh bash env uname; do ln -sf "$(type -P $tool)" "$work/path"; done
  PATH=$work/path "$bin/pip" install "bures[bench] @ git+file://localhost$source" "${test_tools[@]}"
  try_as_a_user
  run_tests tests/library tests/quantum
}

# Takes Zig's target, CMake's system and processor, and further arguments for CMake.
cross_build() {
  local target=$1 system=$2 processor=$3
  shift 3
  "$python" -m pip install --constraint constraints.txt ziglang
  BURES_ZIG=$("$python" -c 'import ziglang; print(ziglang.__path__[0])')/zig
  export BURES_ZIG BURES_ZIG_TARGET=$target PATH=$home/.venv/bin:$PATH
  cmake -S "$source" -B "$work/$system" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
    --toolchain "$source/build_support/zig.cmake" -DCMAKE_SYSTEM_NAME="$system" \
    -DCMAKE_SYSTEM_PROCESSOR="$processor" -DPython_EXECUTABLE="$python" \
    -DCMAKE_CROSSCOMPILING_EMULATOR="$(type -P env)" -Dnanobind_DIR="$("$python" -m nanobind --cmake_dir)" "$@"
  cmake --build "$work/$system"
}

python_setting() { "$python" -c "import sysconfig; print(sysconfig.get_config_var('$1'))"; }

# These two are compiled and linked against this machine's Python headers, and not run.
check_macos() {
  cross_build aarch64-macos.11.0 Darwin arm64 -DCMAKE_INSTALL_NAME_TOOL=/bin/true \
    -DPython_INCLUDE_DIR="$(python_setting INCLUDEPY)"
  file "$work"/Darwin/_baseline* | grep 'Mach-O 64-bit arm64'
}

check_windows() {
  local headers=$work/windows-headers library
  library=$work/python$(python_setting py_version_nodot).lib
  cp -rT "$(python_setting INCLUDEPY)" "$headers"
  cp "$source/scripts/windows_pyconfig.h" "$headers/pyconfig.h"
  { echo EXPORTS; grep -rhoE '\b_?Py\w+' "$headers" | sort -u; } >"$work/python.def"
  "$python" -m pip install --constraint constraints.txt ziglang
  "$python" -m ziglang dlltool -m i386:x86-64 -D python3.dll -d "$work/python.def" -l "$library"
  echo '!<arch>' >"$work/libdl.a" # CMake asks this machine's Python what else to link.
  cross_build x86_64-windows-gnu Windows AMD64 -DPython_INCLUDE_DIR="$headers" \
    -DPython_LIBRARY="$library" -DCMAKE_MODULE_LINKER_FLAGS="-L$work"
  file "$work"/Windows/_avx2* | grep 'PE32+ executable (DLL)'
}

# The library's tests on Debian's Python for ARM, which is unpacked into a folder and emulated.
check_arm() {
  local root=$work/arm state=$work/apt packages=$work/arm-packages version
  mkdir -p "$state/lists/partial" "$state/archives/partial" "$root/bin"
  arm_apt() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State="$state" \
      -o Dir::State::status=/dev/null -o Dir::Cache="$state" -o Debug::NoLocking=1 "$@"
  }
  arm_apt update
  arm_apt install -y --download-only --no-install-recommends python3 libpython3-dev libstdc++6
  for package in "$state"/archives/*.deb; do dpkg -x "$package" "$root"; done
  bin=$root/bin
  cat >"$bin/python" <<EOF
#!/bin/sh
export PYTHONHOME=$root/usr PYTHONPATH=$source/src:$packages
exec qemu-aarch64 -cpu cortex-a72 -L $root -0 $bin/python $root/usr/bin/python3 "\$@"
EOF
  chmod +x "$bin/python"
  version=$("$bin/python" -c 'import sysconfig; print(sysconfig.get_python_version())')
  "$python" "$source/build_support/requirements.py" >"$work/needs.txt"
  "$python" -m pip install --upgrade --target "$packages" --only-binary :all: \
    --python-version "$version" --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    --constraint constraints.txt --requirement "$work/needs.txt" pandas pot pyriemann cvxpy \
    pytest-xdist "${library_test_tools[@]}"
  cp "$root/usr/include/aarch64-linux-gnu/python$version/pyconfig.h" "$root/usr/include/python$version"
  export BURES_ZIG_UNWINDER=$root/lib/aarch64-linux-gnu/libgcc_s.so.1
  cross_build aarch64-linux-gnu.2.17 Linux aarch64 -DPython_INCLUDE_DIR="$root/usr/include/python$version"
  for module in _baseline _processor; do cp "$work"/Linux/$module* "$source/src/bures/_core/$module.so"; done
  # Emulation is some 40 times slower, so tests that take ARM_SECONDS or more here are left out.
  export OPENBLAS_NUM_THREADS=1
  "$python" -m pytest -q --durations=0 --durations-min="${ARM_SECONDS:-1}" tests/library tests/quantum |
    sed -nE 's/^[0-9.]+s call +/--deselect=/p' >"$work/slow.txt"
  echo "$(wc -l <"$work/slow.txt") slow tests are left out."
  run_tests -n "${CORES:-2}" "@$work/slow.txt" tests/library tests/quantum
}

# Every direct dependency at the lowest version that pyproject.toml allows.
check_floors() {
  new_environment floors
  grep -oE '"[a-z0-9-]+(\[\w+\])?>=[0-9.]+' pyproject.toml | sed -E 's/"//; s/\[\w+\]//; s/>=/==/' |
    sort -u >"$work/floors.txt"
  "$bin/pip" install --constraint "$work/floors.txt" "$source[bench,jax,torch,peers]" "${test_tools[@]}"
  try_as_a_user
  run_tests tests/library tests/quantum tests/cli tests/gradients tests/suite/test_solvers.py
}

# The latest releases of everything, on the Python in NEWEST_PYTHON or else the newest on the path.
check_newest() {
  new_environment newest "${NEWEST_PYTHON:-$(compgen -c | grep -xE 'python3\.[0-9]+' | sort -V | tail -1)}"
  "$bin/python" --version
  "$bin/pip" install "$source[bench,jax]" "${test_tools[@]}"
  try_as_a_user
  run_tests tests/library tests/quantum tests/cli tests/gradients
}

(($#)) || set -- gcc11 bare macos windows floors newest arm
for check; do
  echo "== $check"
  ("check_$check")
done
echo "Passed: $*"

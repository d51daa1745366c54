#!/usr/bin/env bash
# Installs what headrace needs, builds it in build/, and runs the main example or the tests.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
# shellcheck source=cmake/packages.sh
. "$root/cmake/packages.sh"

usage() {
  cat <<EOF
usage: cmake/quickstart.sh run [ARGUMENTS]   schedule a cascade of dams; --help lists the arguments
       cmake/quickstart.sh test              build everything and run the tests
EOF
}

packages=("${example_packages[@]}")
jobs=$(getconf _NPROCESSORS_ONLN)

configure() {
  install_packages "${packages[@]}"
  install_highs "$build/deps"
  cmake -S "$root" -B "$build" --log-level=WARNING \
    ${HEADRACE_HIGHS_ROOT:+"-DHEADRACE_HIGHS_ROOT=$HEADRACE_HIGHS_ROOT"} "$@" >/dev/null
}

case "${1:-}" in
  run)
    shift
    {
      # An earlier `test` has these on already, and the first `run` does without their packages.
      options=()
      [ -f "$build/CMakeCache.txt" ] || options=(-DHEADRACE_BUILD_TESTS=OFF -DHEADRACE_BUILD_BENCHMARKS=OFF)
      configure ${options[@]+"${options[@]}"}
      echo "Building cascade"
      cmake --build "$build" --parallel "$jobs" --target cascade >/dev/null
    } >&2
    exec "$build/bin/cascade" "$@"
    ;;
  test)
    packages+=("${test_packages[@]}")
    configure -DHEADRACE_BUILD_TESTS=ON -DHEADRACE_BUILD_BENCHMARKS=ON
    cmake --build "$build" --parallel "$jobs"
    if [ -n "${HEADRACE_DATA_DIR:-}" ]; then
      HEADRACE_DATA_DIR=$(cd "$HEADRACE_DATA_DIR" && pwd)
    fi
    ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error
    ;;
  -h | --help) usage ;;
  *)
    usage >&2
    exit 1
    ;;
esac

#!/usr/bin/env bash
# Measures every figure of docs/performance.md, one after the other. It needs an idle machine, a build
# by cmake/quickstart.sh test, and HEADRACE_DATA_DIR. A peer that python3 cannot import is skipped.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
data=${HEADRACE_DATA_DIR:?Name the folder of the data sets}
cmake --build build --parallel "$(getconf _NPROCESSORS_ONLN)" --target benchmarks examples >/dev/null

units=build/snake_week_with_units
mkdir -p $units
cp -f "$data"/snake_week/*.csv "$data"/snake_units/*.csv $units

measure() {
  echo "=== $*"
  "$@" || [ $? = 77 ]
}

measure build/bin/cascade "$data/snake_week" --one-shot
measure build/bin/cascade "$data/snake_week" --bound
measure build/bin/cascade $units --bound
measure build/bin/refine_benchmark
measure build/bin/refine_benchmark $units
measure build/bin/horizon_benchmark
measure build/bin/horizon_benchmark year
measure python3 benchmarks/ipopt_peer.py build/bin/horizon_benchmark
measure python3 benchmarks/scip_peer.py build/bin/bound_benchmark "$data/hydroenergy" 60
measure python3 benchmarks/table.py
measure build/bin/sddp_benchmark
measure build/bin/robust_benchmark
measure build/bin/encoding_benchmark
measure build/bin/breakpoints_benchmark
measure python3 benchmarks/compile_time.py

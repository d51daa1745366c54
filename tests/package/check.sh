#!/usr/bin/env bash
# Builds and runs a small program as a user's project, in each way of adopting headrace: first
# header-only, from two translation units, and then with the definitions compiled once. Its arguments
# are the command for Conan.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
conan=("${@:-conan}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() { echo "$1" >&2 && exit 1; }
check_output() { [ "$("$1")" = "${2:-2400 30 28 210}" ] || fail "$1 prints something else"; }

export OBJECTS=$work/objects
once=$root/tests/package/compile_once.sh
mkdir planner "$OBJECTS"
cp -r "$root/tests/package/CMakeLists.txt" "$root/tests/package/mixed" planner
cp "$root/tests/released/9b4f217/manual/readme_1.cpp" planner/main.cpp
echo '#include <headrace/headrace.hpp>' >planner/second.cpp

# build NAME OPTION...
build() {
  cmake -S planner -B "$@" -DCMAKE_CXX_COMPILER_LAUNCHER="$once" --no-warn-unused-cli --log-level=WARNING >/dev/null
  cmake --build "$1" >/dev/null
}

# try NAME WAY FROM
try() {
  echo "--- $1"
  build "$1" -DWAY="$2" -DFROM="$3" -DTAG="$(git -C "$root" rev-parse HEAD)"
  check_output "$1/planner"
  # The one macro is fmt's own.
  if sed 's/-DFMT_SHARED//g' "$1/compile_commands.json" | grep -E ' -[WODf]'; then fail "$1 passes flags on"; fi
  [ "$(grep -c '"file"' "$1/compile_commands.json")" = 2 ] || fail "$1 lists more than the user's files"
  [ "$(find "$1" -name '*.cpp.o' | wc -l)" = 2 ] || fail "$1 builds more than the user's files"
  ctest --test-dir "$1" -N | grep -q 'Total Tests: 0' || fail "$1 adds tests"
  # FetchContent ends in add_subdirectory, so the rest is tried there.
  if [ "$2" = FetchContent ]; then return; fi

  build "$1" -DCOMPILED=ON
  check_output "$1/planner_compiled"
  if sed -E 's/-D(FMT_SHARED|HEADRACE_COMPILED|planning_EXPORTS)|-fPIC//g' "$1/compile_commands.json" |
    grep -E ' -[WODf]'; then fail "$1 passes flags on with headrace::compiled"; fi
  nm -C "$1/CMakeFiles/planner_compiled.dir/main.cpp.o" >"$1/symbols"
  if grep Lowering "$1/symbols"; then fail "$1 compiles the library into the user's file"; fi
}

packages() {
  cmake -S "$root" --preset package -B package --log-level=WARNING >/dev/null
  cmake --install package --prefix first >/dev/null
  mv first moved
  if grep -rF "$root" moved; then fail "the package names the checkout"; fi
  try installed find_package "$work/moved"
  (cd package && cpack >/dev/null)
  tar -xzf package/headrace-*.tar.gz
  # What holds for the installed package then holds for the archive.
  echo "--- archive"
  diff -r moved headrace-* || fail "the archive differs from the installed package"
  "$root/tests/package/discovery.sh" "$work/moved" "${conan[@]}"
}

# The released programs, each in a namespace, are one header-only file, and link with a second.
mixed_and_released() {
  echo "--- mixed and released"
  programs=("$root"/tests/released/*/manual/*.cpp)
  calls=""
  for k in "${!programs[@]}"; do
    {
      grep '^#include' "${programs[k]}"
      echo "namespace program_$k {"
      grep -v '^#include' "${programs[k]}" | sed '$ s/^}$/return 0; }/'
      echo "}"
    } >>planner/released.cpp
    calls+="if (std::stoi(argv[1]) == $k) return program_$k::main(); "
  done
  echo "int main(int, char** argv) { $calls return 1; }" >>planner/released.cpp
  build subdirectory -DMIXED=ON -DRELEASED=ON
  check_output subdirectory/mixed "refused 1640 1640"
  for k in "${!programs[@]}"; do
    subdirectory/released "$k" >printed || fail "${programs[k]} fails"
    expected=${programs[k]%.cpp}.txt
    if [ -f "$expected" ]; then diff "$expected" printed || fail "${programs[k]} prints something else"; fi
  done
}

# Here the headers are not system headers, so their warnings show.
plain() {
  echo "--- plain"
  for header in "$root"/include/headrace/*.hpp; do echo "#include <headrace/${header##*/}>"; done >all.cpp
  flags=(-std=c++20 -Wall -Wextra -Werror -I"$root/include" -isystem /usr/include/coin -isystem /usr/include/eigen3
    --param=ggc-min-heapsize=524288)
  libraries=(-lfmt -lClp -lCoinUtils)
  # With CMake's flags, these two objects serve the other ways too.
  shared=("$once" g++ "${flags[@]:1}" -std=gnu++20 -DFMT_SHARED -c)
  "${shared[@]}" planner/main.cpp -o main.o
  "${shared[@]}" -fPIC -fno-semantic-interposition "$root/include/headrace/compiled.cpp" -o compiled.o
  g++ "${flags[@]}" "$root/tests/package/modes.cpp" -o modes "${libraries[@]}"
  check_output ./modes "20 20 20 20 20 true"
  g++ "${flags[@]}" -c all.cpp
  # Two of its files have every header.
  g++ main.o all.o all.o -o plain "${libraries[@]}"
  check_output ./plain
  g++ "${flags[@]}" -DHEADRACE_COMPILED planner/main.cpp compiled.o -o plain_compiled "${libraries[@]}"
  check_output ./plain_compiled
  # Every definition is in both halves of this one.
  g++ main.o compiled.o all.o -o plain_mixed "${libraries[@]}"
  check_output ./plain_mixed
}

# Two lanes of about equal length, one for each core.
(plain; packages) &
lane=$!
try fetched FetchContent "file://$root"
try subdirectory add_subdirectory "$root"
mixed_and_released
wait $lane

if grep -rn '^ *# *define' --include='*.[hi]pp' "$root/include" | grep -v 'define HEADRACE_INLINE'; then
  fail "a header defines a macro"
fi

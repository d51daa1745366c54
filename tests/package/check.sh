#!/usr/bin/env bash
# Builds and runs the README's program as a user's project, in each way of adopting headrace.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() { echo "$1" >&2 && exit 1; }
check_output() { [ "$("$1")" = "2400 30 28 210" ] || fail "$1 prints something else"; }

mkdir planner
cp "$root/tests/package/CMakeLists.txt" planner
awk '/^```cpp/ { on = 1; next } /^```/ && on { exit } on' "$root/README.md" >planner/main.cpp
echo '#include <headrace/headrace.hpp>' >planner/second.cpp

# try NAME WAY FROM
try() {
  echo "--- $1"
  cmake -S planner -B "$1" -DWAY="$2" -DFROM="$3" -DTAG="$(git -C "$root" rev-parse HEAD)" \
    --no-warn-unused-cli --log-level=WARNING >/dev/null
  cmake --build "$1" --parallel 2 >/dev/null
  check_output "$1/planner"
  # The one macro is fmt's own.
  if sed 's/-DFMT_SHARED//g' "$1/compile_commands.json" | grep -E ' -[WODf]'; then fail "$1 passes flags on"; fi
  [ "$(grep -c '"file"' "$1/compile_commands.json")" = 2 ] || fail "$1 builds more than the user's files"
  ctest --test-dir "$1" -N | grep -q 'Total Tests: 0' || fail "$1 adds tests"
}

cmake -S "$root" --preset package -B package --log-level=WARNING >/dev/null
cmake --install package --prefix first >/dev/null
mv first moved
if grep -rF "$root" moved; then fail "the package names the checkout"; fi
try installed find_package "$work/moved"
(cd package && cpack >/dev/null)
tar -xzf package/headrace-*.tar.gz
try archive find_package "$(echo "$work"/headrace-*)"
try fetched FetchContent "file://$root"
try subdirectory add_subdirectory "$root"

# Here the headers are not system headers, and both files have all of them.
echo "--- plain"
for header in "$root"/include/headrace/*.hpp; do echo "#include <headrace/${header##*/}>"; done >all.hpp
flags=(-std=c++20 -Wall -Wextra -Werror -I"$root/include" -isystem /usr/include/coin -isystem /usr/include/eigen3)
g++ "${flags[@]}" -include all.hpp -c planner/second.cpp &
g++ "${flags[@]}" -include all.hpp -c planner/main.cpp
wait $!
g++ main.o second.o -o plain -lfmt -lClp -lCoinUtils
check_output ./plain
if grep -rn '^ *# *define' "$root/include"; then fail "a header defines a macro"; fi

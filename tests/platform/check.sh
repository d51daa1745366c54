#!/usr/bin/env bash
# Compiles every header for Windows with MinGW, and with clang and libc++, and runs main.cpp under
# each. Its argument is the include folder of the fmt for the second, by default the system's.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
newer_fmt=$(cd "${1:-/usr/include}" && pwd)/fmt
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() { echo "$1" >&2 && exit 1; }

# A cross compiler must not see the rest of /usr/include.
mkdir common system newer
ln -s /usr/include/{boost,eigen3/Eigen,date,glpk.h} common
ln -s /usr/include/fmt system
ln -s "$newer_fmt" newer
highs=$root/build/deps/highsbox/highs_dist/include/highs
flags=(-std=c++20 -Wall -Wextra -Wconversion -Wno-sign-conversion -Werror -DFMT_HEADER_ONLY
  -I"$root/include" -isystem common -isystem /usr/include/coin -isystem "$highs")
policy=$root/tests/released/9b4f217/version_1.policy

# Every public header, and so every definition. Only mpi.hpp is left out, for want of its own header.
(cd "$root/include" && find headrace -name '*.hpp' -not -path '*/detail/*' -not -name mpi.hpp) | sort |
  if [ -d "$highs" ]; then cat; else grep -v highs; fi | sed 's/.*/#include <&>/' >all.hpp

windows() {
  echo "--- Windows"
  # libstdc++ takes min and max away, where Microsoft's library leaves them. So they are put back,
  # after the headers of others, which are not the ones on trial.
  {
    echo '#include <windows.h>'
    grep -rhE '^#include <' "$root/include" | grep -vE 'headrace/|mpi\.h|sys/mman|unistd|iconv|highs_c_api' |
      sed 's| *//.*||' | sort -u
    [ ! -d "$highs" ] || echo '#include <interfaces/highs_c_api.h>'
    echo '#include <Eigen/LU>'
    echo '#define min(a, b) (((a) < (b)) ? (a) : (b))'
    echo '#define max(a, b) (((a) > (b)) ? (a) : (b))'
    echo '#define small char'
    cat all.hpp
  } >windows.hpp
  # Unoptimized, the file has so many sections that the assembler takes minutes.
  x86_64-w64-mingw32-g++-posix "${flags[@]}" -isystem system -O1 -static -include windows.hpp \
    --param=ggc-min-heapsize=524288 "$root/tests/platform/main.cpp" -o windows.exe
  mkdir on_windows && cd on_windows
  export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
  trap '/usr/lib/wine/wineserver -k; /usr/lib/wine/wineserver -w' EXIT
  /usr/lib/wine/wine64 ../windows.exe "Z:$policy"
}

libcxx() {
  echo "--- libc++, with fmt $(sed -n 's/^#define FMT_VERSION //p' newer/fmt/*.h)"
  clang++-19 -stdlib=libc++ "${flags[@]}" -isystem newer -DHEADRACE_CHECK_FORMATS -include all.hpp \
    "$root/tests/platform/main.cpp" -o libcxx -lClp
  mkdir on_libcxx && cd on_libcxx
  ../libcxx "$policy"
}

# refuses SENTENCE COMPILER FLAG...: that sentence must be the only error.
refuses() {
  if echo '#include <headrace/headrace.hpp>' | "${@:2}" -std=c++20 -I"$root/include" -E -x c++ - >/dev/null 2>errors; then
    fail "${*:2} is not refused"
  fi
  if [ "$(grep -c 'error: ' errors)" != 1 ] || ! grep -q -e "$1" errors; then fail "$(cat errors)"; fi
}

(windows)
(libcxx)
echo "--- fast math"
for compiler in g++ clang++-19; do
  for flag in -ffast-math -Ofast -ffinite-math-only; do refuses -fno-fast-math $compiler $flag; done
  echo '#include <headrace/core.hpp>' | $compiler -std=c++20 -ffast-math -fno-fast-math -I"$root/include" -E -x c++ - >/dev/null
done

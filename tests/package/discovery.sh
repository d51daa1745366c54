#!/usr/bin/env bash
# Configures a user's project against solvers that are laid out as other systems have them, and
# through Conan. Its arguments are the folder of an installed headrace, and the command for Conan.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
installed=$1
conan=("${@:2}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() { echo "$1" >&2 && exit 1; }
system=$(pkg-config --variable=libdir clp)

# A Python that is run leaves a mark.
mkdir bin
printf '#!/bin/sh\ntouch %s/python_ran\n' "$work" | tee bin/python3 >bin/python
chmod +x bin/*

# configure NAME OPTION...
configure() {
  PATH=$work/bin:$PATH cmake -S "$root/tests/package/discovery" -B "$@" -DFROM="$installed" \
    --no-warn-unused-cli --log-level=WARNING >/dev/null
  [ ! -e python_ran ] || fail "$1 runs Python"
}

# links NAME PATTERN: the program is built with a library of that pattern, and finds the optimum.
links() {
  cmake --build "$1" >/dev/null
  grep -q -e "$2" "$1/CMakeFiles/knapsack.dir/link.txt" || fail "$1 does not link $2"
  [ "$("$1/knapsack")" = 20 ] || fail "$1 prints something else"
}

# package FOLDER NAME HEADERS REQUIRES LIBRARY...: one package of COIN-OR's, in a folder of its own.
package() {
  local prefix=$work/$1/$2 library flags=""
  mkdir -p "$prefix/include/$2/coin" "$prefix/lib" "$work/$1/pkgconfig"
  find /usr/include/coin -regextype posix-extended -regex ".*/($3).*" -exec cp -t "$prefix/include/$2/coin" {} +
  for library in "${@:5}"; do
    cp -L "$system/lib$library" "$prefix/lib"
    flags+=" -l${library%%.*}"
  done
  printf 'Name: %s\nDescription: a copy\nVersion: 1\nRequires: %s\nCflags: -I%s\nLibs: -L%s%s\n' \
    "$2" "$4" "$prefix/include/$2/coin" "$prefix/lib" "$flags" >"$work/$1/pkgconfig/$2.pc"
}

# coin FOLDER EXTENSION
coin() {
  package "$1" coinutils Coin "" "CoinUtils.$2"
  package "$1" osi 'Osi[^C]|OsiC[hou]' coinutils "Osi.$2"
  package "$1" clp 'Clp|OsiClp' osi "OsiClp.$2" "Clp.$2"
  package "$1" cgl Cgl clp "Cgl.$2"
  package "$1" cbc Cbc cgl "CbcSolver.$2" "Cbc.$2"
}

echo "--- the user's variables, as a subdirectory"
configure subdirectory -DSUBDIRECTORY="$root"

echo "--- a folder for each package, as Homebrew has them"
coin brew so
PKG_CONFIG_PATH=$work/brew/pkgconfig configure homebrew
links homebrew brew/cbc/lib/libCbcSolver.so
grep -q brew/coinutils/include homebrew/CMakeFiles/knapsack.dir/flags.make || fail "CoinUtils is not found there"

echo "--- static libraries, and a Cbc without libCbcSolver"
coin static a
printf 'open %s\naddlib %s\nsave\n' static/cbc/lib/libCbc.a static/cbc/lib/libCbcSolver.a | ar -M
rm static/cbc/lib/libCbcSolver.a
sed -i 's/ -lCbcSolver//' static/pkgconfig/cbc.pc
echo 'Libs.private: -lbz2 -lz -llapack -lblas' >>static/pkgconfig/coinutils.pc
PKG_CONFIG_PATH=$work/static/pkgconfig configure archives
links archives static/cbc/lib/libCbc.a
if grep CbcSolver archives/CMakeFiles/knapsack.dir/link.txt; then fail "another Cbc's library is linked"; fi

echo "--- a solver's CMake config"
mkdir -p own/lib/cmake/glpk
cp -L "$system/libglpk.so" own/lib/libglpk_of_its_own.so
cat >own/lib/cmake/glpk/glpk-config.cmake <<EOF
set(Boost_LIBRARIES "set by a solver's config")
add_library(glpk::glpk UNKNOWN IMPORTED)
set_target_properties(glpk::glpk PROPERTIES IMPORTED_LOCATION $work/own/lib/libglpk_of_its_own.so)
EOF
configure config -DCMAKE_PREFIX_PATH="$work/own" -DWITH_GLPK=ON
links config glpk_of_its_own

echo "--- an fmt that is too old"
mkdir -p old/lib/cmake/fmt
touch old/lib/cmake/fmt/fmt-config.cmake
echo 'set(PACKAGE_VERSION 8.1.1)' >old/lib/cmake/fmt/fmt-config-version.cmake
if cmake -S "$root" -B too_old -DCMAKE_PREFIX_PATH="$work/old" -DCMAKE_IGNORE_PATH="$(echo /usr/lib/*/cmake/fmt);$(echo /lib/*/cmake/fmt)" \
  >/dev/null 2>errors; then fail "fmt 8 is taken"; fi
tr -s ' \n' ' ' <errors | grep -q "needs fmt 9 or later, and this system's, 8.1.1, is too old" || fail "$(cat errors)"

echo "--- Conan"
export CONAN_HOME=$work/conan
"${conan[@]}" profile detect >/dev/null 2>&1
run_conan() { "${conan[@]}" "$@" --no-remote -s compiler.cppstd=20 >conan.log 2>&1 || fail "$(tail -30 conan.log)"; }
run_conan create "$root/tests/package/discovery/system_package.py" --name fmt --version 9.1.0
run_conan create "$root/tests/package/discovery/system_package.py" --name eigen --version 3.4.0
run_conan create "$root/tests/package/discovery/system_package.py" --name boost --version 1.74.0 -o '*:header_only=True'
run_conan create "$root/cmake"
run_conan install --requires 'headrace/[>=0.2]' -g CMakeDeps -g CMakeToolchain --output-folder generated
installed="" configure by_conan -DCMAKE_TOOLCHAIN_FILE="$work/generated/conan_toolchain.cmake" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_CXX_FLAGS_RELEASE=-O0
links by_conan libCbc
grep -q "$CONAN_HOME/p/.*/include" by_conan/CMakeFiles/knapsack.dir/flags.make || fail "Conan's package is not used"

# shellcheck shell=bash
# Installs what is missing, and says so first. For cmake/quickstart.sh and .ci/run to source.

example_packages=(g++ cmake make pkg-config libeigen3-dev libboost-math-dev libfmt-dev libcli11-dev
  coinor-libclp-dev coinor-libcbc-dev libglpk-dev libhowardhinnant-date-dev tzdata)
test_packages=(doctest-dev libbenchmark-dev glpk-utils coinor-cbc coinor-libsymphony-dev)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# install_packages NAME...: Debian's or Ubuntu's packages.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here. Going on in the hope that you have the likes of: $*"
    return
  fi
  local name missing=()
  for name in "$@"; do
    dpkg-query -W -f '${Status}\n' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
  done
  if [ ${#missing[@]} -eq 0 ]; then
    echo "Already installed: $*"
    return
  fi
  echo "Installing with apt-get: ${missing[*]}"
  as_root apt-get update -qq || echo "apt-get update failed. Trying the lists that are here."
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# install_highs FOLDER: the system's HiGHS if there is one, else the pip package highsbox in FOLDER.
# It never fails: Clp will do.
install_highs() {
  local header=include/highs/interfaces/highs_c_api.h prefix
  for prefix in "${HEADRACE_HIGHS_ROOT:-/usr}" /usr /usr/local "$1/highsbox/highs_dist"; do
    if [ -f "$prefix/$header" ]; then
      echo "Already installed: HiGHS, in $prefix"
      return
    fi
  done
  echo "Installing with pip: highsbox (HiGHS), into $1"
  python3 -m pip --version >/dev/null 2>&1 || install_packages python3-pip || true
  python3 -m pip install --quiet --disable-pip-version-check --retries 1 --no-deps \
    --only-binary :all: --upgrade --target "$1" 'highsbox>=1.10,<2' ||
    echo "HiGHS is not to be had. Carrying on with Clp."
}

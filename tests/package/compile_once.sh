#!/usr/bin/env bash
# Runs a command of g++, which must have -c and -o. Where the same preprocessed text has been
# compiled with the same flags, it copies that object from $OBJECTS instead. ccache would not, as
# each way of adoption finds the headers under another path.
set -euo pipefail
command=() flags=() strict=false
while [ $# -gt 0 ]; do
  case $1 in
    -o) object=$2 && shift ;;
    -Werror) strict=true && command+=("$1") ;;
    -O* | -f* | -std=*) flags+=("$1") && command+=("$1") ;;
    *) command+=("$1") ;;
  esac
  shift
done

key=$({ printf '%s\n' "${flags[@]}" | sort && "${command[@]}" -E -P; } | tr -d ' \n' | sha256sum)
kept=$OBJECTS/${key%% *}
exec 9>"$kept.lock"
flock 9
# Warnings depend on the paths too, so a command that forbids them always runs.
if $strict || [ ! -f "$kept" ]; then "${command[@]}" --param=ggc-min-heapsize=524288 -o "$kept"; fi
cp "$kept" "$object"

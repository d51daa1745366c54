"""Compiles each header by itself, for its syntax and types. Its argument is a build folder that was
configured with HEADRACE_CHECK_HEADERS.

g++ takes every header and every .ipp file with HEADRACE_COMPILED, so that no definitions lend a
header their includes. Clang takes the inner headers in that way too, and the public ones header-only.
That last way reaches every message, so it alone compares them with their arguments.

Most of the time would go to reading the same headers again. So some are precompiled, as bases, and a
header starts from one only if it includes that anyway: it sees no name that it would not see alone.
"""

import concurrent.futures
import functools
import json
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile
from typing import NamedTuple

LIBRARY = pathlib.Path(__file__).resolve().parent.parent / "include" / "headrace"
INCLUDE = re.compile(r"^#include <([^>]+)>", re.M)
DEFINITIONS = "#ifndef HEADRACE_COMPILED\n"
# Times, in units of reading one ordinary header. The libraries are known by the start of a path.
READING = {"fmt/": 30, "Eigen/": 30, "boost/": 30, "chrono": 8, "filesystem": 8, "memory": 5, "functional": 5}
WRITING = {"g++": 70, "clang++-19": 10}  # a base


class Way(NamedTuple):
    compiler: str
    compiled: bool


def ways_of(header: str) -> list[Way]:
    clang = [] if header.endswith(".ipp") else [Way("clang++-19", "/detail/" in header)]
    return [Way("g++", True), *clang]


@functools.cache
def includes_of(header: str, compiled: bool) -> list[str]:
    if not header.startswith("headrace/"):
        return []
    text = (LIBRARY.parent / header).read_text()
    return INCLUDE.findall(text.split(DEFINITIONS)[0] if compiled else text)


@functools.cache
def included_by(header: str, way: Way) -> frozenset[str]:
    """The header, and all that it or the library's headers within it include."""
    seen, pending = set(), [header]
    while pending:
        if (other := pending.pop()) not in seen:
            seen.add(other)
            pending += includes_of(other, way.compiled)
    return frozenset(seen)


@functools.cache
def reading_time(header: str, way: Way) -> int:
    return sum(next((time for start, time in READING.items() if each.startswith(start)), 1)
               for each in included_by(header, way))


def may_start_from(header: str, base: str, way: Way) -> bool:
    return base == header or (base in included_by(header, way) and header not in included_by(base, way))


def best_base(header: str, bases: list[str], way: Way) -> str | None:
    return max((base for base in bases if may_start_from(header, base, way)),
               key=lambda base: reading_time(base, way), default=None)


def choose_bases(headers: list[str], way: Way) -> list[str]:
    """Takes the base that saves the most, while any pays for itself."""
    users = {base: [header for header in headers if may_start_from(header, base, way)] for base in headers}
    saved = dict.fromkeys(headers, 0)

    def gain(base: str) -> int:
        time = reading_time(base, way)
        return sum(max(0, time - saved[header]) for header in users[base]) - time - WRITING[way.compiler]

    bases = []
    while gain(base := max(headers, key=gain)) > 0:
        bases.append(base)
        for header in users[base]:
            saved[header] = max(saved[header], reading_time(base, way))
    return bases


def failures(way: Way, sources: dict[str, str], flags: list[str], folder: pathlib.Path) -> list[str]:
    """The headers that do not compile. `sources` maps each to the file that includes it."""
    bases = choose_bases(list(sources), way)
    own_flags = [flag for flag in flags if way.compiler == "g++" or not flag.startswith("--param")]
    macro = "-DHEADRACE_COMPILED" if way.compiled else "-DHEADRACE_CHECK_FORMATS"

    def stub(base: str) -> pathlib.Path:
        return folder / base.replace("/", "-")

    def compiles(*arguments: str) -> bool:
        command = [way.compiler, *own_flags, "-Winvalid-pch", macro, *arguments]
        return subprocess.run(command, check=False).returncode == 0

    # No base starts from another, as clang 19 crashes on such chains.
    def precompile(base: str) -> bool:
        stub(base).write_text(f"#include <{base}>\n")
        clang = way.compiler != "g++"
        return compiles(*["-fpch-instantiate-templates"] * clang, "-x", "c++-header", str(stub(base)),
                        "-o", f"{stub(base)}.{'pch' if clang else 'gch'}")

    def check(header: str) -> bool:
        base = best_base(header, bases, way)
        return compiles(*["-include", str(stub(base))] if base else [], "-fsyntax-only", sources[header])

    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = [base for base, passed in zip(bases, pool.map(precompile, bases)) if not passed]
        return failed or [header for header, passed in zip(sources, pool.map(check, sources)) if not passed]


def main(build: pathlib.Path) -> int:
    entries = [entry for entry in json.loads((build / "compile_commands.json").read_text())
               if "/each_header/headrace/" in entry["file"]]
    sources = {entry["file"].split("/each_header/")[1].removesuffix(".cpp"): entry["file"] for entry in entries}
    words = shlex.split(entries[0]["command"])
    flags = [word for word in words[1:words.index("-o")] if word not in ("-fsyntax-only", "-DHEADRACE_COMPILED")]

    faults = []
    for way in sorted({way for header in sources for way in ways_of(header)}):
        own = {header: source for header, source in sources.items() if way in ways_of(header)}
        with tempfile.TemporaryDirectory(dir=build) as folder:
            faults += [f"{header} does not compile by itself with {way.compiler}"
                       for header in failures(way, own, flags, pathlib.Path(folder))]
    print(*faults, sep="\n", end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(pathlib.Path(sys.argv[1]).resolve()))

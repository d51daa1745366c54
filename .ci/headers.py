"""Compiles each header by itself, for its syntax and types. Its argument is a build folder that was
configured with HEADRACE_CHECK_HEADERS.

g++ takes every header and every .ipp file with HEADRACE_COMPILED, so that no definitions lend a
header their includes. Clang takes the inner headers in that way too, and the public ones header-only.

Most of the time would go to reading the same few headers again. So those are precompiled, and a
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
from typing import NamedTuple

LIBRARY = pathlib.Path(__file__).resolve().parent.parent / "include" / "headrace"
INCLUDE = re.compile(r"^#include <headrace/([^>]+)>", re.M)
DEFINITIONS = "#ifndef HEADRACE_COMPILED\n"
BASES = ["core/error.hpp", "lp/session.hpp", "table/detail/any_function.hpp", "model/detail/storage/data.hpp",
         "model/detail/lowering/record.hpp", "model/detail/results/outcome.hpp", "model/solution.hpp",
         "model/model.hpp"]
LEAST_USERS = 3  # of a base, for it to be worth precompiling


class Way(NamedTuple):
    compiler: str
    compiled: bool


def ways_of(header: str) -> list[Way]:
    clang = [] if header.endswith(".ipp") else [Way("clang++-19", "/detail/" in header)]
    return [Way("g++", True), *clang]


@functools.cache
def included_by(header: str, compiled: bool) -> set[str]:
    """The header, and all of the library that it includes."""
    seen, pending = set(), [header]
    while pending:
        if (other := pending.pop()) not in seen:
            seen.add(other)
            text = (LIBRARY / other).read_text()
            pending += INCLUDE.findall(text.split(DEFINITIONS)[0] if compiled else text)
    return seen


def base_of(header: str, way: Way) -> str | None:
    usable = [base for base in BASES
              if base in included_by(header, way.compiled) and header not in included_by(base, way.compiled)]
    return max(usable, key=lambda base: len(included_by(base, way.compiled)), default=None)


def main(build: pathlib.Path) -> int:
    entries = [entry for entry in json.loads((build / "compile_commands.json").read_text())
               if "/each_header/headrace/" in entry["file"]]
    sources = {entry["file"].split("/each_header/headrace/")[1].removesuffix(".cpp"): entry["file"] for entry in entries}
    words = shlex.split(entries[0]["command"])
    flags = [word for word in words[1:words.index("-o")] if word not in ("-fsyntax-only", "-DHEADRACE_COMPILED")]

    def compiles(way: Way, *arguments: str) -> bool:
        command = [way.compiler, *flags, "-Winvalid-pch", *["-DHEADRACE_COMPILED"] * way.compiled, *arguments]
        return subprocess.run(command, check=False).returncode == 0

    def stub(way: Way, base: str) -> pathlib.Path:
        return build / f"{way.compiler}-{way.compiled}-{base.replace('/', '-')}"

    def precompile(way: Way, base: str) -> bool:
        stub(way, base).write_text(f"#include <headrace/{base}>\n")
        clang = way.compiler != "g++"
        return compiles(way, *["-fpch-instantiate-templates"] * clang, "-x", "c++-header", str(stub(way, base)),
                        "-o", f"{stub(way, base)}.{'pch' if clang else 'gch'}")

    def check(header: str, way: Way) -> bool:
        base = base_of(header, way)
        start = ["-include", str(stub(way, base))] if (way, base) in bases else []
        return compiles(way, *start, "-fsyntax-only", sources[header])

    jobs = [(header, way) for header in sources for way in ways_of(header)]
    wanted = [(way, base) for header, way in jobs if (base := base_of(header, way))]
    bases = {each for each in wanted if wanted.count(each) >= LEAST_USERS}
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        if not all(list(pool.map(lambda each: precompile(*each), bases))):
            return 1
        failed = [job for job, passed in zip(jobs, pool.map(lambda job: check(*job), jobs)) if not passed]
    for header, way in failed:
        print(f"{header} does not compile by itself with {way.compiler}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(pathlib.Path(sys.argv[1]).resolve()))

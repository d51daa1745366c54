#!/usr/bin/env python3
"""Builds and runs the chain benchmark and its peers, and prints the table of docs/performance.md.

    benchmarks/table.py [BUILD_DIR]

A peer that this Python cannot import shows as skipped.
"""

import os
import pathlib
import re
import shlex
import subprocess
import sys

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parent


def figures(*command: object) -> dict[str, float]:
    """The `key: number` lines that a command prints. None, if it says that it is skipped."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 77):
        sys.exit(f"{shlex.join(done.args)} failed:\n{done.stdout}{done.stderr}")
    return {key: float(value) for key, value in re.findall(r"^(\w+): ([\d.]+)", done.stdout, re.M)}


def row(measure: str, value: float | None) -> None:
    figure = "skipped" if value is None else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"| {measure:<62} | {figure:>7} |", flush=True)


def main(build: pathlib.Path) -> None:
    figures("cmake", "-S", ROOT, "-B", build)
    figures("cmake", "--build", build, "--parallel", os.cpu_count(), "--target", "chain_benchmark", "hydrothermal")
    chain = build / "bin" / "chain_benchmark"
    print(f"| {'Measure':<62} | {'Figure':>7} |\n|---|---|")
    found = figures(chain, "build", "rivals")
    row("Build 10 × 8760, against arrays filled by hand", found["build_ratio"])
    row("… with huge pages turned off", found.get("without_huge_pages"))
    row("… where both reuse memory that they have touched", figures(chain, "warm")["warm_ratio"])
    for key, name in (("eigen", "Eigen triplets"), ("glpk", "GLPK's API"), ("coin", "CoinModel")):
        row(f"Times as fast as {name}", found.get(f"faster_than_{key}"))
    for name in ("linopy", "pyoptinterface", "pyomo"):
        seconds = figures(sys.executable, HERE / "python_peers.py", name).get("seconds")
        row(f"Times as fast as {name}", seconds and 1e3 * seconds / found["build"])
    found = figures(chain, "memory", "growth", "solve", "highs", "again")
    row("Peak memory, against the final arrays", found["memory_ratio"])
    for size in ("steps", "reservoirs"):
        for cost in ("time", "memory"):
            row(f"Ten times the {size}: {cost}", found[f"{size}_{cost}"])
    row("Build and solve 10 × 876 with Clp, against the textbook form", found["solve_ratio"])
    row("… with HiGHS", found.get("highs_ratio"))
    row("New inflows, solved again: % of the time outside the solver", found["outside_solver"])
    found = figures(sys.executable, HERE / "cobre_peer.py", build / "bin" / "hydrothermal")
    for key, measure in (("bound", "SDDP's bound, against Cobre's"), ("iteration", "Its time for an iteration")):
        row(measure, found[f"our_{key}"] / found[f"cobre_{key}"] if found else None)


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "build")

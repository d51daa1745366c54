#!/usr/bin/env python3
"""How long a program takes to compile, against a file that includes Eigen/SparseCore and fmt.

    benchmarks/compile_time.py [BUILD_DIR [INCLUDE_DIR]]

The program is a model of one reservoir, and `readme` is the README's, with the hydro objects.
With headrace::compiled the time includes linking. INCLUDE_DIR is that of another checkout, whose
header-only time is then measured too. The contenders take turns, and a ratio is of their medians.
"""

import json
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parent.parent
ROUNDS = 15
HEADER_ONLY_EVERY = 5  # rounds, as those take so long
BASELINE = "#include <Eigen/SparseCore>\n#include <fmt/format.h>\nint main() {}\n"


def seconds(command: list[object], folder: str) -> float:
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], cwd=folder, check=True)
    return time.perf_counter() - start


def main(build: pathlib.Path, other: pathlib.Path | None) -> None:
    subprocess.run(["cmake", "--build", build, "--target", "headrace_compiled"], check=True, stdout=subprocess.DEVNULL)
    entries = json.loads((build / "compile_commands.json").read_text())
    line = next(entry["command"] for entry in entries if entry["file"].endswith("cascade/main.cpp"))
    compiler = [line.split()[0], "-std=c++20", "-O2", *" ".join(re.findall(r"-isystem \S+", line)).split()]
    ours = [*compiler, f"-I{ROOT / 'include'}"]
    linked = ["-DHEADRACE_COMPILED", build / "libheadrace_compiled.a", "-lfmt", "-lClp", "-lCoinUtils"]
    commands = {
        "baseline": [*compiler, "-c", "baseline.cpp"],
        "compiled": [*ours, "program.cpp", *linked],
        "header_only": [*ours, "-c", "program.cpp"],
        "readme_compiled": [*ours, "readme.cpp", *linked],
        "readme_header_only": [*ours, "-c", "readme.cpp"],
    }
    if other:
        commands["other_header_only"] = [*compiler, f"-I{other}", "-c", "program.cpp"]

    with tempfile.TemporaryDirectory() as folder:
        readme = re.search(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
        (pathlib.Path(folder) / "readme.cpp").write_text(readme)
        (pathlib.Path(folder) / "program.cpp").write_text((ROOT / "tests/released/9b4f217/manual/readme_1.cpp").read_text())
        (pathlib.Path(folder) / "baseline.cpp").write_text(BASELINE)
        rounds = [{name: seconds(command, folder) for name, command in commands.items()
                   if "header_only" not in name or k % HEADER_ONLY_EVERY == 0} for k in range(ROUNDS)]
    medians = {name: statistics.median(times[name] for times in rounds if name in times) for name in commands}
    for name, median in medians.items():
        print(f"{name}: {median:.2f} s")
        if name != "baseline":
            print(f"{name}_ratio: {median / medians['baseline']:.2f}")


if __name__ == "__main__":
    folders = [pathlib.Path(argument).resolve() for argument in sys.argv[1:]]
    main(folders[0] if folders else ROOT / "build", folders[1] if len(folders) > 1 else None)

"""Fails if a header includes a folder that is not on a lower floor. See docs/architecture.md."""

import pathlib
import re
import sys

FLOORS = {"core": 1, "table": 2, "lp": 2, "expr": 2, "linearize": 3, "solvers": 3, "io": 3,
          "model": 4, "hydro": 5, "policy": 5, "inflow": 5, "testing": 5,
          "sddp": 6, "robust": 6, "report": 6}

faults = []
for path in sorted(pathlib.Path("include/headrace").glob("*/*.hpp")):
    own = path.parent.name
    for folder in re.findall(r"#include <headrace/(\w+)", path.read_text(encoding="utf-8")):
        if folder != own and FLOORS.get(folder, 9) >= FLOORS[own]:
            faults.append(f"{path} includes {folder}, which is not on a lower floor")
sys.exit("\n".join(faults) or None)

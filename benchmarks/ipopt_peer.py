"""The Snake dams on smoothed tables in Ipopt, against a refinement of the same days.

    ipopt_peer.py PATH_OF_HORIZON_BENCHMARK [DAYS ...]

The two take turns, and only Ipopt's own solve is timed. It exits with 77 if casadi is missing.
"""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

try:
    import casadi
    import numpy
except ImportError:
    sys.exit(77)

ROUNDS = 5
DEGREE = 3  # of the polynomials that stand for the tables
ACRE_FEET_PER_CFS_HOUR = 3600 / 43560
MW_PER_CFS_FOOT = 9.80665e-3 * 0.3048**4


def smoothed(samples: list[float], last: float, at: casadi.SX) -> casadi.SX:
    """The samples are evenly spaced from 0 to `last`."""
    value = 0
    for coefficient in numpy.polyfit(numpy.linspace(0, last, len(samples)), samples, DEGREE):
        value = value * at + coefficient
    return value


def ipopt_for(case: dict) -> Callable[[], float]:
    """Gives a call that solves the case, and returns its revenue. Variables are shares of their ranges."""
    dams, steps = case["dams"], len(case["price"])
    columns, rows, revenue = [], [], 0
    arriving = [casadi.DM(dam["inflow"]) for dam in dams]
    mean_flow = [statistics.fmean(dam["inflow"]) for dam in dams]
    for i, dam in enumerate(dams):  # each comes before the one below it
        level, turbine, spill = (casadi.SX.sym(name, steps) for name in ("level", "turbine", "spill"))
        (lowest, highest), unit = dam["storage"], dam["max_flow"]
        initial = (dam["initial"] - lowest) / (highest - lowest)
        before, outflow = casadi.vertcat(initial, level[:-1]), turbine + spill
        head = (smoothed(dam["pool"], 1, before) + smoothed(dam["pool"], 1, level)) / 2 - smoothed(dam["tailwater"], 2, outflow)
        power = MW_PER_CFS_FOOT * dam["efficiency"] * unit * turbine * head
        stored = (level - before) * (highest - lowest) / ACRE_FEET_PER_CFS_HOUR
        columns += [(level[:-1], 0, 1, initial), (level[-1], initial, 1, initial),
                    (turbine, 0, 1, min(mean_flow[i] / unit, 1)), (spill, 0, numpy.inf, 0)]
        rows += [((stored - arriving[i]) / unit + outflow, 0, 0), (power / dam["capacity"], -numpy.inf, 1),
                 (outflow, dam["min_outflow"] / unit, numpy.inf),
                 (outflow[1:] - outflow[:-1], -dam["ramp"] / unit, dam["ramp"] / unit)]
        revenue += casadi.dot(casadi.DM(case["price"]), power)
        if dam["downstream"] >= 0:
            arriving[dam["downstream"]] = arriving[dam["downstream"]] + unit * outflow
            mean_flow[dam["downstream"]] += mean_flow[i]

    def spread(parts: list[tuple], k: int) -> numpy.ndarray:
        return numpy.concatenate([numpy.full(part[0].numel(), float(part[k])) for part in parts])

    scale = statistics.fmean(map(abs, case["price"])) * max(dam["capacity"] for dam in dams)
    program = {"x": casadi.vertcat(*(part[0] for part in columns)), "g": casadi.vertcat(*(part[0] for part in rows)),
               "f": -revenue / scale}
    solver = casadi.nlpsol("snake", "ipopt", program, {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}})
    numbers = {"lbx": spread(columns, 1), "ubx": spread(columns, 2), "x0": spread(columns, 3),
               "lbg": spread(rows, 1), "ubg": spread(rows, 2)}

    def solve() -> float:
        answer = solver(**numbers)
        if not solver.stats()["success"]:
            sys.exit(f"Ipopt ended with {solver.stats()['return_status']}")
        return -float(answer["f"]) * scale

    return solve


def compare(benchmark: str, days: int) -> None:
    solve, ours, theirs = None, [], []
    for _ in range(ROUNDS):
        case = json.loads(subprocess.run([benchmark, "peer", str(days)], stdout=subprocess.PIPE, check=True).stdout)
        ours.append(case["seconds"])
        solve = solve or ipopt_for(case)
        start = time.perf_counter()
        revenue = solve()
        theirs.append(time.perf_counter() - start)
    print(f"headrace_{days}: {statistics.median(ours):.2f} s, revenue {case['revenue']:.0f}")
    print(f"ipopt_{days}: {statistics.median(theirs):.2f} s, revenue {revenue:.0f} on the smoothed tables")
    print(f"times_as_fast_{days}: {statistics.median(theirs) / statistics.median(ours):.1f}")


if __name__ == "__main__":
    for count in sys.argv[2:] or ("7", "30"):
        compare(sys.argv[1], int(count))
    print(f"casadi_version: {casadi.__version__}")

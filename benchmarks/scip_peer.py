"""MINLPLib's hydroenergy 1 to 3, bounded by bound_benchmark and by SCIP in the same time.

    scip_peer.py PATH_OF_BOUND_BENCHMARK FOLDER [SECONDS]

The two run side by side, on one thread each. It exits with 77 if pyscipopt is missing.
"""

import csv
import pathlib
import subprocess
import sys

try:
    import pyscipopt
except ImportError:
    sys.exit(77)


def rows_of(path: pathlib.Path) -> list[dict[str, float]]:
    with path.open() as file:
        return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(file)]


def scip_model(folder: pathlib.Path, instance: int) -> pyscipopt.Model:
    plants, series = rows_of(folder / f"plants_{instance}.csv"), rows_of(folder / f"series_{instance}.csv")
    model = pyscipopt.Model()
    v = [[model.addVar(lb=plant["vmin"], ub=plant["vmax"]) for _ in series] for plant in plants]
    q = [[model.addVar(ub=plant["qmax"]) for _ in series] for plant in plants]
    s = [[model.addVar() for _ in series] for _ in plants]
    profit = 0
    for i, plant in enumerate(plants):
        above = [k for k, other in enumerate(plants) if other["down"] == i]
        was_on = 0
        for t, step in enumerate(series):
            on, start, power = model.addVar(vtype="B"), model.addVar(vtype="B"), model.addVar()
            arriving = step[f"inflow{i}"] + sum(q[k][t] + s[k][t] for k in above)
            model.addCons(v[i][t] == (v[i][t - 1] if t else plant["v0"]) + arriving - q[i][t] - s[i][t])
            below = v[int(plant["down"])][t] if plant["down"] >= 0 else 0
            model.addCons(power == q[i][t] * (plant["a"] * v[i][t] + plant["b"] - plant["c"] * below))
            for value, name in ((q[i][t], "q"), (power, "p")):
                model.addCons(value >= plant[name + "min"] * on)
                model.addCons(value <= plant[name + "max"] * on)
            if t:
                model.addCons(-plant["ramp"] <= (q[i][t] - q[i][t - 1] <= plant["ramp"]))
            model.addCons(start >= on - was_on)
            profit += step["price"] * power - plant["start"] * start
            was_on = on
        model.addCons(v[i][-1] == plant["vend"])
    model.setObjective(profit, "maximize")
    return model


def main(benchmark: str, folder: pathlib.Path, seconds: float) -> None:
    for instance in (1, 2, 3):
        model = scip_model(folder, instance)
        model.hideOutput()
        model.setParam("limits/time", seconds)
        with subprocess.Popen([benchmark, folder, str(instance), str(seconds)], stdout=subprocess.PIPE, text=True) as ours:
            model.optimize()
            figures = [float(line.split(": ")[1]) for line in ours.communicate()[0].splitlines()]
        for name, (schedule, bound) in (("headrace", figures), ("scip", (model.getPrimalbound(), model.getDualbound()))):
            print(f"hydroenergy{instance}.{name}: {schedule:.0f} to {bound:.0f}, a gap of {bound / schedule - 1:.2%}")
    print(f"scip_version: {model.version()}")


if __name__ == "__main__":
    main(sys.argv[1], pathlib.Path(sys.argv[2]), float(sys.argv[3]) if len(sys.argv) > 3 else 60)

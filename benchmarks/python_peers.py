"""The chain's textbook form in three Python modelling layers, each as its own manual advises.

    python_peers.py linopy|pyoptinterface|pyomo

It checks the optimum of the small chain, and prints the seconds from an empty model to a matrix
for the large one. It exits with 77 if the package is missing.
"""

import importlib.util
import math
import statistics
import sys
import time

PIECES = 8
SLOPES = [1 - 0.05 * k for k in range(PIECES)]
VOLUME = 0.0036


class Data:
    def __init__(self, reservoirs: int, steps: int) -> None:
        self.dams, self.steps = range(reservoirs), range(steps)
        self.most = [600 + 40 * r for r in self.dams]
        self.price = [40 + 15 * math.sin(math.tau * t / 24) + 5 * math.sin(math.tau * t / 168) for t in self.steps]
        self.inflow = [
            [(20 if r else 300) * (1 + 0.3 * math.sin(math.tau * t / 168 + r)) for t in self.steps] for r in self.dams
        ]

    def least_storage(self, t: int) -> float:
        return 55 if t == self.steps[-1] else 10


def with_linopy(data: Data, solve: bool) -> float:
    """Whole arrays at a time."""
    import linopy
    import pandas as pd
    import xarray as xr

    r, t, k = pd.Index(data.dams, name="r"), pd.Index(data.steps, name="t"), pd.RangeIndex(PIECES, name="k")
    most = xr.DataArray(data.most, [r])
    gain = VOLUME * xr.DataArray(data.inflow, [r, t])
    gain[:, 0] += 55
    m = linopy.Model()
    storage = m.add_variables(xr.DataArray([data.least_storage(s) for s in data.steps], [t]), 100, coords=[r, t])
    turbine = m.add_variables(0, most, coords=[r, t])
    spill = m.add_variables(0, coords=[r, t])
    piece = m.add_variables(0, most / PIECES, coords=[r, t, k])
    outflow = turbine + spill
    above = turbine.shift(r=1).fillna(0) + spill.shift(r=1).fillna(0)
    m.add_constraints(storage - storage.shift(t=1).fillna(0) + VOLUME * (outflow - above) == gain)
    m.add_constraints(outflow >= 100)
    ramp = (turbine - turbine.shift(t=1).fillna(0)).isel(t=slice(1, None))
    m.add_constraints(ramp <= 150)
    m.add_constraints(ramp >= -150)
    m.add_constraints(turbine - piece.sum("k") == 0)
    m.add_objective((xr.DataArray(data.price, [t]) * xr.DataArray(SLOPES, [k]) * piece).sum(), sense="max")
    if solve:
        m.solve("highs", io_api="direct", output_flag=False)
        return m.objective.value
    arrays = m.matrices
    return len((arrays.A, arrays.b, arrays.c, arrays.lb, arrays.ub))


def with_pyoptinterface(data: Data, solve: bool) -> float:
    """Straight into HiGHS, with sums in an ExprBuilder."""
    import pyoptinterface as poi
    from pyoptinterface import highs

    m = highs.Model()
    m.set_model_attribute(poi.ModelAttribute.Silent, True)
    revenue = poi.ExprBuilder()
    above = None
    for r in data.dams:
        storage = [m.add_variable(lb=data.least_storage(t), ub=100) for t in data.steps]
        turbine = [m.add_variable(lb=0, ub=data.most[r]) for _ in data.steps]
        spill = [m.add_variable(lb=0) for _ in data.steps]
        outflow = [q + s for q, s in zip(turbine, spill)]
        for t in data.steps:
            change = storage[t] - (storage[t - 1] if t else 55) + VOLUME * (outflow[t] - above[t] if r else outflow[t])
            m.add_linear_constraint(change, poi.Eq, VOLUME * data.inflow[r][t])
            m.add_linear_constraint(outflow[t], poi.Geq, 100)
            if t:
                m.add_linear_constraint(turbine[t] - turbine[t - 1], (-150, 150))
            link = poi.ExprBuilder(turbine[t])
            for slope in SLOPES:
                piece = m.add_variable(lb=0, ub=data.most[r] / PIECES)
                link -= piece
                revenue.add_affine_term(piece, data.price[t] * slope)
            m.add_linear_constraint(link, poi.Eq, 0)
        above = outflow
    m.set_objective(revenue, poi.ObjectiveSense.Maximize)
    if solve:
        m.optimize()
        return m.get_model_attribute(poi.ModelAttribute.ObjectiveValue)
    return 0


def with_pyomo(data: Data, solve: bool) -> float:
    """Indexed components with rules, compiled to sparse arrays."""
    import pyomo.environ as pe
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

    m = pe.ConcreteModel()
    cells = (data.dams, data.steps)
    m.storage = pe.Var(*cells, bounds=lambda m, r, t: (data.least_storage(t), 100))
    m.turbine = pe.Var(*cells, bounds=lambda m, r, t: (0, data.most[r]))
    m.spill = pe.Var(*cells, bounds=(0, None))
    m.piece = pe.Var(*cells, range(PIECES), bounds=lambda m, r, t, k: (0, data.most[r] / PIECES))

    def balance(m: pe.ConcreteModel, r: int, t: int) -> object:
        gain = data.inflow[r][t] - m.turbine[r, t] - m.spill[r, t]
        if r:
            gain += m.turbine[r - 1, t] + m.spill[r - 1, t]
        return m.storage[r, t] == (m.storage[r, t - 1] if t else 55) + VOLUME * gain

    m.balance = pe.Constraint(*cells, rule=balance)
    m.outflow = pe.Constraint(*cells, rule=lambda m, r, t: m.turbine[r, t] + m.spill[r, t] >= 100)
    m.ramp = pe.Constraint(
        data.dams, data.steps[1:], rule=lambda m, r, t: (-150, m.turbine[r, t] - m.turbine[r, t - 1], 150)
    )
    m.link = pe.Constraint(*cells, rule=lambda m, r, t: m.turbine[r, t] == sum(m.piece[r, t, k] for k in range(PIECES)))
    m.revenue = pe.Objective(
        expr=sum(data.price[t] * SLOPES[k] * piece for (_, t, k), piece in m.piece.items()), sense=pe.maximize
    )
    if solve:
        pe.SolverFactory("appsi_highs").solve(m)
        return pe.value(m.revenue)
    return LinearStandardFormCompiler().write(m, mixed_form=True).A.nnz


def main(name: str) -> None:
    build, solver, rounds = {
        "linopy": (with_linopy, "highspy", 5),
        "pyoptinterface": (with_pyoptinterface, "highsbox", 3),
        "pyomo": (with_pyomo, "highspy", 1),
    }[name]
    if not all(importlib.util.find_spec(package) for package in (name, solver)):
        sys.exit(77)
    optimum = build(Data(4, 168), True)
    if not math.isclose(optimum, 9102207.049, rel_tol=1e-8):
        sys.exit(f"{name} reaches {optimum}, and not the known optimum.")
    year = Data(10, 8760)
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        build(year, False)
        times.append(time.perf_counter() - start)
    print(f"seconds: {statistics.median(times):.3f}")


if __name__ == "__main__":
    main(sys.argv[1])

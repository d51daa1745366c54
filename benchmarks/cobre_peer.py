"""One synthetic hydrothermal system, trained by the hydrothermal example and by Cobre.

    cobre_peer.py PATH_OF_HYDROTHERMAL

Both get the same openings, one thread, and 8 forward passes an iteration. It exits with 77 if
cobre-python or pyarrow is missing.
"""

import datetime
import json
import math
import pathlib
import random
import subprocess
import sys
import tempfile
import time

try:
    import cobre
    import pyarrow as pa
    import pyarrow.parquet as pq
except ImportError:
    sys.exit(77)

REGIONS, STAGES, YEARS, ITERATIONS = range(4), range(12), range(20), 30
DEMAND, STORAGE, INITIAL, HYDRO, FIRST, DEFICIT, SPILL = 1000, 3000, 1500, 900, 600, 1000, 0.001
THERMALS = [(r, 100, 20 + 35 * k + 7 * r) for r in REGIONS for k in range(6)]  # region, MW, price
LINES = [(r, r + 1, 200, 0.5) for r in REGIONS[:-1]]  # from, to, MW, price
DAYS, DISCOUNT = 30, 0.9906
HOURS = 24 * DAYS
DICE = random.Random(1)
INFLOW = [
    [[round(600 * (1 + 0.5 * math.cos(t / 2 + r)) * (0.4 + 1.2 * DICE.random())) for r in REGIONS] for _ in YEARS]
    for t in STAGES
]


def write_ours(folder: pathlib.Path) -> None:
    names = [f"r{r}" for r in REGIONS]
    files = {
        "regions": [["name", "max_storage", "initial_storage", "max_hydro", "first_inflow"]]
        + [[name, STORAGE, INITIAL, HYDRO, FIRST] for name in names],
        "demand": [["month", *names]] + [[t + 1] + [DEMAND] * len(names) for t in STAGES],
        "thermals": [["region", "min", "max", "price"]] + [[names[r], 0, mw, price] for r, mw, price in THERMALS],
        "exchange": [["from", "to", "max", "price"]]
        + [[names[i], names[j], mw, price] for a, b, mw, price in LINES for i, j in ((a, b), (b, a))],
        "deficit": [["price", "share_of_demand"], [DEFICIT, 1]],
        "inflow_history": [["month", *names]] + [[f"{2000 + y}-{t + 1:02}", *INFLOW[t][y]] for y in YEARS for t in STAGES],
    }
    for name, rows in files.items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def cobre_documents() -> dict[str, dict]:
    """A plant of 1 MW per m3/s stands for a region's stored energy."""
    volume = HOURS * 0.0036

    def day(t: int) -> str:
        return str(datetime.date(2030, 1, 1) + datetime.timedelta(DAYS * t))

    def named(index: int, **rest: object) -> dict:
        return {"id": index, "name": f"n{index}", "operational_start_date": "2000-01-01", **rest}

    limits = {"min_turbined_m3s": 0, "max_turbined_m3s": HYDRO, "min_generation_mw": 0, "max_generation_mw": HYDRO}
    model = {"model": "constant_productivity"}
    unused = (
        "diversion evaporation_violation filling_target_violation generation_violation_below outflow_violation_above "
        "outflow_violation_below storage_violation_below turbined_violation_below water_withdrawal_violation"
    )
    return {
        "config": {
            "training": {
                "selection": {"method": "sampled", "forward_passes": 8},
                "stopping_rules": [{"type": "iteration_limit", "limit": ITERATIONS}],
                "scenario_source": {"openings": {"source": "file"}},
            },
            "modeling": {"inflow_non_negativity": {"method": "none"}},
            "simulation": {"enabled": False},
        },
        "stages": {
            "policy_graph": {"type": "finite_horizon", "annual_discount_rate": DISCOUNT ** (-365.25 / DAYS) - 1},
            "stages": [
                {
                    "id": t,
                    "start_date": day(t),
                    "end_date": day(t + 1),
                    "blocks": [{"id": 0, "name": "all", "hours": HOURS}],
                    "num_openings": len(YEARS) if t else 1,
                }
                for t in STAGES
            ],
        },
        "penalties": {
            "bus": {"deficit_segments": [{"cost": DEFICIT, "depth_mw": None}], "excess_cost": 1e4},
            "hydro": {"spillage_cost": SPILL, "turbined_cost": 1e-6, **{f"{key}_cost": 1e4 for key in unused.split()}},
            "line": {"exchange_cost": LINES[0][3]},
            "non_controllable_source": {"curtailment_cost": 1},
        },
        "initial_conditions": {
            "storage": [{"hydro_id": r, "value_hm3": INITIAL * volume} for r in REGIONS],
            "filling_storage": [],
        },
        "system/buses": {"buses": [named(r) for r in REGIONS]},
        "system/lines": {
            "lines": [
                named(a, source_bus_id=a, target_bus_id=b, capacity={"direct_mw": mw, "reverse_mw": mw})
                for a, b, mw, _ in LINES
            ]
        },
        "system/thermals": {
            "thermals": [
                named(i, bus_id=r, cost_per_mwh=price, generation={"min_mw": 0, "max_mw": mw})
                for i, (r, mw, price) in enumerate(THERMALS)
            ]
        },
        "system/hydros": {
            "hydros": [
                named(
                    r,
                    reservoir={"min_storage_hm3": 0, "max_storage_hm3": STORAGE * volume},
                    outflow={"min_outflow_m3s": 0},
                    generation={**model, **limits},
                    unit_groups=[{"id": 0, "name": "all", "bus_id": r, **limits}],
                )
                for r in REGIONS
            ]
        },
        "system/hydro_production_models": {
            "production_models": [
                {
                    "hydro_id": r,
                    "selection_mode": "stage_ranges",
                    "stage_ranges": [{"start_stage_id": 0, "end_stage_id": None, "productivity_mw_per_m3s": 1, **model}],
                }
                for r in REGIONS
            ]
        },
    }


def write_cobre(folder: pathlib.Path) -> None:
    def table(name: str, kinds: dict[str, str], rows: list[tuple]) -> None:
        columns = {key: pa.array(values, kind) for (key, kind), values in zip(kinds.items(), zip(*rows))}
        pq.write_table(pa.table(columns), folder / "scenarios" / f"{name}.parquet", compression="zstd")

    for part in ("system", "scenarios"):
        (folder / part).mkdir()
    for name, document in cobre_documents().items():
        (folder / f"{name}.json").write_text(json.dumps(document))
    cells = [(r, t) for r in REGIONS for t in STAGES]
    table(
        "load_seasonal_stats",
        {"bus_id": "int32", "stage_id": "int32", "mean_mw": "double", "std_mw": "double"},
        [(r, t, DEMAND, 0) for r, t in cells],
    )
    table(
        "inflow_seasonal_stats",
        {"hydro_id": "int32", "stage_id": "int32", "mean_m3s": "double", "std_m3s": "double"},
        [(r, t, FIRST, 100) for r, t in cells],
    )
    table(
        "noise_openings",
        {"stage_id": "int32", "opening_index": "uint32", "entity_index": "uint32", "value": "double"},
        [(t, y, r, (INFLOW[t][y][r] - FIRST) / 100 if t else 0) for r, t in cells for y in (YEARS if t else [0])],
    )


def main(hydrothermal: str) -> None:
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        write_ours(pathlib.Path(ours))
        write_cobre(pathlib.Path(theirs))
        flags = f"--stages {len(STAGES)} --iterations {ITERATIONS} --threads 1 --non-negativity none --scenarios 2"
        start = time.perf_counter()
        output = subprocess.run([hydrothermal, ours, *flags.split()], check=True, capture_output=True, text=True).stdout
        seconds = time.perf_counter() - start
        keys = dict(line.split(": ", 1) for line in output.splitlines())
        result = cobre.run.run(theirs, output_dir=f"{theirs}/output", threads=1)
    print(f"our_bound: {float(keys['lower_bound']):.0f}\ncobre_bound: {result['lower_bound'] / HOURS:.0f}")
    print(f"our_iteration: {1e3 * seconds / int(keys['iterations']):.0f} ms")
    print(f"cobre_iteration: {result['total_time_ms'] / result['iterations']:.0f} ms")


if __name__ == "__main__":
    main(sys.argv[1])

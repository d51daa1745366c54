"""The three models of pieces_test.cpp in flixopt. Run by hand: pip install flixopt highspy."""
import flixopt as fx
import numpy as np
import pandas as pd

PRICE = np.array([30, 55, -5, 42])


def revenue(water, flow, power, cost_of_running=None):
    system = fx.FlowSystem(pd.date_range("2030-01-01", periods=4, freq="h"))
    lines = {"flow": flow, "power": power}
    conversion = fx.PiecewiseConversion(
        {name: fx.Piecewise([fx.Piece(*ends) for ends in pieces]) for name, pieces in lines.items()})
    status = cost_of_running and fx.StatusParameters(effects_per_active_hour=cost_of_running)
    system.add_elements(
        fx.Effect("cost", "", is_standard=True, is_objective=True),
        fx.Bus("water"),
        fx.Bus("grid"),
        fx.Source("lake", outputs=[fx.Flow("release", "water", size=100, flow_hours_max=water)]),
        fx.Sink("market", inputs=[fx.Flow("sale", "grid", size=100, effects_per_flow_hour=-PRICE)]),
        fx.LinearConverter("unit", [fx.Flow("flow", "water", size=100)], [fx.Flow("power", "grid", size=100)],
                           status_parameters=status, piecewise_conversion=conversion))
    system.optimize(fx.solvers.HighsSolver(mip_gap=0, log_to_console=False))
    return -float(system.solution["cost"])


print(revenue(150, [(20, 40), (60, 90)], [(14, 33), (52, 74)]))
print(revenue(170, [(10, 10), (25, 50), (40, np.array([70, 60, 80, 90]))],
              [(9, 9), (18, 44), (30, np.array([58, 51, 64, 70]))]))
print(revenue(200, [(30, 55), (55, 85)], [(21, 48), (48, 68)], cost_of_running=900))

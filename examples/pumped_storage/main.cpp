// A day of pumped storage: buy power at night, and sell it in the evening. All data is synthetic.
#include <chrono>

#include <vector>

#include <headrace/hydro.hpp>

#include "../common/program.hpp"

namespace hydro = hr::hydro;

namespace {

int schedule(hr::lp::Session session) {
  const std::vector<double> price{22, 14, 18, 45, 38, 30, 95, 60};
  hr::Model model{hr::Timeline{8, std::chrono::hours{3}}};
  hydro::River river{model};  // in m, hm3, m3/s and MW

  const hydro::Reservoir upper{river,
                               {.name = "upper",
                                .pool = hr::Curve<hr::Concave>{{0, 2, 6}, {580, 595, 615}},
                                .initial_storage = 2,
                                .spill = {.max_flow = 0}}};
  const hydro::Reservoir lower{river,
                               {.name = "lower",
                                .pool = hr::Curve<hr::Concave>{{0, 4, 9}, {290, 298, 304}},
                                .initial_storage = 6,
                                .spill = {.max_flow = 0}}};
  river.connect(upper, lower);

  const hydro::PowerPlant plant{
      river,
      upper,
      {.power = hydro::PowerFormula{.efficiency = 0.9},
       .tailwater = {{.method = hydro::BaseValueOnly{}, .base = lower.pool}},
       .capacity = 400,
       .max_flow = 160}};
  // Each block is a head, its flows, and the power that each takes.
  const hr::Surface<hr::Convex> draw{{270, {0, 60, 120}, {0, 177, 365}},
                                     {330, {0, 60, 120}, {0, 218, 452}}};
  const hydro::Pump pump{river, lower, upper, {.name = "pump", .power = draw, .capacity = 400}};

  model.require(upper.storage[7] >= 2, "refill");
  model.maximize(
      hr::sum(model.steps(), [&](int t) { return price[t] * (plant.energy[t] - pump.energy[t]); }));

  const hr::Solution solution = model.solve(session, hr::Refine{});
  if (!solution.has_values()) return example::infeasible;
  fmt::print("revenue: {:.0f}\ntrue_revenue: {:.0f}\n", solution.objective(),
             solution.true_objective());
  for (const int t : model.steps()) {
    fmt::print("net_power[{}]: {:.1f} MW at a price of {}\n", t,
               solution.true_value(plant.power[t] - pump.power[t]), price[t]);
  }
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program{"pumped_storage", "Schedules a day of pumped storage."};
  program.offer_solvers();
  return program.run(argc, argv, [&] { return schedule(program.session()); });
}

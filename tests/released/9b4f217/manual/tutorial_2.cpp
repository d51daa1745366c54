#include <headrace/headrace.hpp>
#include <headrace/hydro.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;
namespace hydro = hr::hydro;

int main() {
  const std::vector price{20.0, 25.0, 70.0, 40.0};
  hr::Model model{hr::Timeline{4, std::chrono::hours{6}}};
  hydro::River river{model};  // in m, hm3, m3/s and MW

  const hydro::Reservoir upper{river, {.name = "upper",
                                       .pool = hr::Curve<hr::Concave>{{0, 4, 12}, {200, 212, 224}},
                                       .initial_pool = 218,
                                       .min_pool = 210,
                                       .inflow = 60}};
  const hydro::Reservoir lower{river, {.name = "lower",
                                       .pool = hr::Curve<hr::Linear>{{0, 6}, {140, 152}},
                                       .initial_pool = 150}};
  river.connect(upper, lower);

  const hr::Curve<hr::Convex> tailrace{{0, 100, 400}, {110, 111, 116}};
  const hydro::PowerPlant first{river, upper,
                                {.power = hydro::PowerFormula{.efficiency = 0.9},
                                 .tailwater = {{.method = hydro::BaseValueOnly{}, .base = lower.pool}},
                                 .max_flow = 150}};
  const hydro::PowerPlant second{river, lower,
                                 {.power = hydro::PowerFormula{.efficiency = 0.88},
                                  .tailwater = {{.method = hydro::BaseValuePlusLookup{tailrace}}},
                                  .max_flow = 180}};

  for (int t : model.steps()) model.require(lower.outflow[t] >= 25, "fish");
  model.require(upper.pool[3] >= 218);
  model.require(lower.pool[3] >= 150);
  model.maximize(hr::sum(model.steps(), [&](int t) {
    return price[t] * (first.energy[t] + second.energy[t]);
  }));

  const hr::Solution solution = model.solve(hr::Clp{});
  fmt::print("claimed {:.0f}, earned {:.0f}\n", solution.objective(), solution.true_objective());
  for (const hr::SlotError& e : solution.errors()) {
    if (e.error > 0) fmt::print("{} is off by {:.2f} {} at step {}\n", e.slot, e.error, e.unit, e.step);
  }

  const hr::Solution refined = model.solve(hr::Clp{}, hr::Refine{});
  fmt::print("refined: claimed {:.0f}, earned {:.0f}\n", refined.objective(), refined.true_objective());
}

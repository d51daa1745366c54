/// Two reservoirs that the tests of the hydro objects start from, in m, hm3, m3/s and MW.
#pragma once

#include <headrace/hydro.hpp>

#include "support/models.hpp"
#include "support/solvers.hpp"

namespace hydro = hr::hydro;

inline hr::Curve<hr::Concave> upper_pool() { return {{0, 4, 12}, {200, 212, 224}}; }
inline hr::Curve<hr::Concave> lower_pool() { return {{0, 2, 6}, {140, 146, 152}}; }

/// The volume of 1 m3/s over one of the valley's steps.
inline constexpr double step_volume = 0.0216;

struct Valley {
  std::vector<double> price{20, 70, -10, 40};
  hr::Model model{hr::Timeline{4, std::chrono::hours{6}}};
  hydro::River river{model};
  hydro::Reservoir upper;
  hydro::Reservoir lower{
      river,
      {.name = "lower", .pool = lower_pool(), .initial_pool = 149, .spill = {.max_flow = 50}}};

  explicit Valley(const hydro::ReservoirOptions& options = usual()) : upper{river, options} {
    river.connect(upper, lower);
  }

  static hydro::ReservoirOptions usual() {
    return {.name = "upper",
            .pool = upper_pool(),
            .initial_pool = 218,
            .initial_outflow = 30,
            .inflow = 60};
  }

  /// Refines for the most revenue from `energy`, and checks that the LP and the simulation agree on
  /// `series` and on the storages.
  hr::Simulation agreed(hr::AnySeries energy, std::vector<hr::AnySeries> series) {
    model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * energy[t]; }) +
                   upper.end_value);
    const hr::Solution solution = model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-7});
    REQUIRE_MESSAGE(solution.status() == hr::Status::optimal, solution.message());
    const hr::Simulation run = model.simulate(solution);
    series.insert(series.end(), {energy, upper.storage, lower.storage});
    for (const hr::AnySeries each : series) {
      CAPTURE(model.name(each));
      for (const int t : model.steps())
        CHECK(solution.value(each[t]) == near(run.value(each[t]), 1e-5));
    }
    for (const hr::BrokenLimit& limit : run.broken_limits(1e-5)) FAIL_CHECK(limit.text);
    CHECK(run.objective() == near(solution.objective(), 1e-6));
    CHECK(run.objective() > 0);
    return run;
  }
};

/// The mean over a step, from a simulation.
inline double mean(const hr::Simulation& run, hr::AnySeries series, int t) {
  return (run.value(series[t]) + run.value(series[t - 1])) / 2;
}

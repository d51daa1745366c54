/// What the cascade example prints and writes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/io.hpp>
#include <headrace/report.hpp>

#include "plan.hpp"

namespace cascade {

/// The largest gap between the power that the optimizer believed and the true power.
inline double max_power_error(const Plan& plan, const hr::Solution& solution) {
  double worst = 0;
  for (const hr::hydro::PowerPlant& plant : plan.plants)
    worst = std::max(worst, solution.error(plant.power).error);
  return worst;
}

inline void print_summary(const Case& input, const Plan& plan, const hr::Solution& solution,
                          int lp_solves) {
  const std::string currency = input.currency.empty() ? "" : " " + input.currency;
  fmt::print("revenue: {:.12g}{}\n", solution.value(plan.revenue), currency);
  fmt::print("true_revenue: {:.12g}{}\n", solution.true_value(plan.revenue), currency);
  if (input.has_units())
    fmt::print("true_profit: {:.12g}{}\n", solution.true_value(plan.profit), currency);
  fmt::print("max_power_error: {:.6f} MW\n", max_power_error(plan, solution));
  fmt::print("lp_solves: {}\n", lp_solves);
  const std::vector<hr::BrokenLimit> broken = plan.model.simulate(solution).broken_limits(1e-4);
  fmt::print("broken_limits: {}\n", broken.size());
  if (!broken.empty()) fmt::print("worst_limit: {}\n", broken[0].text);
  for (const hr::hydro::PowerPlant& plant : plan.plants) {
    const auto energy = hr::sum(plan.model.steps(), [&](int t) { return plant.energy[t]; });
    fmt::print("{}.true_energy: {:.1f} MWh\n", plant.name, solution.true_value(energy));
  }
}

/// Power is the optimizer's own figure. Pool and tailwater are what the tables say.
inline std::string schedule_csv(const Case& input, const Plan& plan, const hr::Solution& solution) {
  hr::io::CsvWriter csv;
  csv.add_row("time", "plant", "turbine [cfs]", "spill [cfs]", "storage [acre-ft]", "pool [ft]",
              "tailwater [ft]", "power [MW]");
  for (const int t : plan.model.steps()) {
    for (std::size_t i = 0; i < plan.plants.size(); ++i) {
      const hr::hydro::Reservoir& reservoir = plan.reservoirs[i];
      const hr::hydro::PowerPlant& plant = plan.plants[i];
      csv.add_row(input.times[t], plant.name, solution.value(plant.turbine[t]),
                  solution.value(reservoir.spill[t]), solution.value(reservoir.storage[t]),
                  solution.true_value(reservoir.pool[t]), solution.true_value(plant.tailwater[t]),
                  solution.value(plant.power[t]));
    }
  }
  return csv.text();
}

/// The units of a plant are alike, so those that run are the ones with the lowest numbers. Power is
/// true.
inline std::string unit_schedule_csv(const Case& input, const Plan& plan,
                                     const hr::Solution& solution) {
  hr::io::CsvWriter csv;
  csv.add_row("time", "plant", "unit", "flow [cfs]", "power [MW]");
  for (const int t : plan.model.steps()) {
    for (const hr::hydro::PowerPlant& plant : plan.plants) {
      for (const hr::hydro::GeneratingUnit& group : plant.units) {
        const double running = std::round(solution.value(group.running[t]));
        for (int unit = 1; unit <= group.count; ++unit) {
          const auto share = [&](hr::AnySeries total) {
            return unit <= running ? solution.true_value(total[t]) / running : 0.0;
          };
          csv.add_row(input.times[t], plant.name, unit, share(group.flow), share(group.power));
        }
      }
    }
  }
  return csv.text();
}

inline std::string report_html(const Case& input, const Plan& plan,
                               const hr::PolicyResult& result) {
  hr::report::Page page{
      "Cascade schedule", plan.model, result.solution, {input.times, input.currency}};
  if (!result.priorities.empty()) page.add(result);
  for (std::size_t i = 0; i < plan.plants.size(); ++i) {
    page.add(plan.reservoirs[i], hr::Interval{input.dams[i].min_pool, input.dams[i].max_pool});
    page.add(plan.plants[i], input.price);
  }
  return page.html();
}

}  // namespace cascade

/// The dams over a year of weeks: as the stages of a policy, and as one model that knows its
/// inflows.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <vector>

#include <headrace/sddp.hpp>

#include "../cascade/river.hpp"
#include "series.hpp"

namespace snake_year {

inline constexpr std::chrono::hours week_length{168};
inline constexpr double low_flow_price = 20;  // for each cfs and hour below the minimum outflow
inline constexpr double low_storage_price =
    200;  // for each acre-ft that the year ends below its start

struct Year {
  std::vector<cascade::Dam> dams;
  std::vector<double> prices;
  hr::inflow::History inflows;
};

/// Writes some weeks, from `first` on, with a step for each.
inline cascade::Objects write_weeks(hr::Model& model, const Year& year, int first,
                                    const cascade::RiverOptions& options) {
  cascade::Objects river = cascade::add_river(model, year.dams, options);
  const int last = model.timeline().size() - 1;
  hr::DynamicSum earnings;
  for (std::size_t i = 0; i < year.dams.size(); ++i) {
    const cascade::Dam& dam = year.dams[i];
    const hr::hydro::Reservoir& reservoir = river.reservoirs[i];
    const hr::Variable lacking =
        model.variable(dam.name + ".low_flow", {.lower = 0, .upper = dam.min_outflow});
    for (const int t : model.steps()) {
      model.require(reservoir.outflow[t] + lacking[t] >= dam.min_outflow,
                    dam.name + ".min_outflow");
      earnings += year.prices[first + t] * river.plants[i].energy[t] -
                  low_flow_price * model.timeline().hours(t) * lacking[t];
    }
    if (first + last + 1 < weeks) continue;
    const hr::Scalar low = model.scalar(dam.name + ".low_storage", {.lower = 0});
    model.require(reservoir.storage[last] + low >= dam.pool.x_at(dam.initial_pool),
                  dam.name + ".end_storage");
    earnings -= low_storage_price * low;
  }
  model.maximize(earnings);
  return river;
}

inline void write_stage(hr::sddp::Stage& stage, const Year& year, bool planes) {
  hr::Model& model = stage.start(hr::Timeline{1, week_length});
  cascade::RiverOptions options;
  if (planes) options.planes.emplace();
  for (int site = 0; site < std::ssize(year.dams); ++site)
    options.inflows.emplace_back(stage.random(site));
  for (const hr::hydro::Reservoir& reservoir :
       write_weeks(model, year, stage.index(), options).reservoirs)
    stage.state(reservoir.storage);
}

/// What a year earns on the true tables if all its inflows are known from the start.
inline double with_foresight(const Year& year, const hr::sddp::Scenario& scenario,
                             hr::lp::Session session) {
  hr::Model model{hr::Timeline{weeks, week_length}};
  cascade::RiverOptions options;
  for (std::size_t site = 0; site < year.dams.size(); ++site) {
    std::vector<double> inflow;
    inflow.reserve(weeks);
    for (const std::vector<double>& week : scenario.values) inflow.push_back(week[site]);
    options.inflows.emplace_back(inflow);
  }
  write_weeks(model, year, 0, options);
  return model.solve(session, hr::Refine{}).true_objective();
}

}  // namespace snake_year

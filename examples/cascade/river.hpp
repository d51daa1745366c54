/// The reservoirs, plants and reaches of a cascade.
#pragma once

#include <chrono>
#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include <headrace/hydro.hpp>

#include "case.hpp"

namespace cascade {

/// What each dam lets out on average, if every pool ends where it began.
inline std::vector<double> mean_outflows(const std::vector<Dam>& dams) {
  std::vector<double> outflow(dams.size());
  for (std::size_t i = 0; i < dams.size(); ++i) {
    const std::vector<double>& inflow = dams[i].inflow;
    const double mean =
        std::accumulate(inflow.begin(), inflow.end(), 0.0) / static_cast<double>(inflow.size());
    // The count ends the walk in a river with a loop, which River::connect then names.
    int at = static_cast<int>(i);
    for (std::size_t count = 0; at >= 0 && count < dams.size(); ++count, at = dams[at].downstream)
      outflow[at] += mean;
  }
  return outflow;
}

struct RiverOptions {
  bool hard_limits = true;                  ///< on the pools
  std::vector<hr::hydro::Given> inflows{};  ///< in place of the dams' own
  std::optional<hr::hydro::PlaneOptions> planes{};
};

struct Objects {
  std::vector<hr::hydro::Reservoir> reservoirs{};
  std::vector<hr::hydro::PowerPlant> plants{};
};

inline Objects add_river(hr::Model& model, const std::vector<Dam>& dams,
                         const RiverOptions& asked) {
  Objects made;
  hr::hydro::River river{model, hr::hydro::Units::us()};
  const std::vector<double> mean_outflow = mean_outflows(dams);
  for (std::size_t i = 0; i < dams.size(); ++i) {
    const Dam& dam = dams[i];
    const hr::hydro::Reservoir reservoir{
        river,
        {.name = dam.name,
         .pool = dam.pool,
         .initial_pool = dam.initial_pool,
         .min_pool = asked.hard_limits ? dam.min_pool : -hr::infinity,
         .max_pool = asked.hard_limits ? dam.max_pool : hr::infinity,
         .inflow = asked.inflows.empty() ? dam.inflow : asked.inflows[i]}};
    hr::hydro::PlantOptions options{
        .tailwater = {{.method = hr::hydro::BaseValuePlusLookup{dam.tailwater}}},
        .capacity = dam.capacity,
        .max_flow = dam.turbine_capacity,
        .fixed_head = dam.initial_pool - dam.tailwater(mean_outflow[i]),
        .planes = asked.planes};
    if (const std::optional<UnitGroup>& units = dam.units) {
      options.units = {{.name = "units",
                        .count = units->count,
                        .efficiency = units->efficiency,
                        .start_cost = units->start_cost,
                        .initially_on = units->initially_on}};
      options.reserves = true;
    } else {
      options.power = hr::hydro::PowerFormula{dam.efficiency};
    }
    const hr::hydro::PowerPlant plant{river, reservoir, options};
    made.reservoirs.push_back(reservoir);
    made.plants.push_back(plant);
  }
  for (std::size_t i = 0; i < dams.size(); ++i) {
    if (dams[i].downstream < 0) continue;
    const hr::hydro::Reservoir& below = made.reservoirs[dams[i].downstream];
    if (dams[i].travel_time == 0) {
      river.connect(made.reservoirs[i], below);
      continue;
    }
    const hr::hydro::Lag lag{std::chrono::duration<double, std::ratio<3600>>{dams[i].travel_time}};
    const hr::hydro::Reach reach{
        river,
        {.name = dams[i].name + "_reach", .routing = lag, .earlier_inflow = {mean_outflow[i]}}};
    river.connect(made.reservoirs[i], reach);
    river.connect(reach, below);
  }
  return made;
}

}  // namespace cascade

/// The model of a cascade: the river, its operating rules, and its revenue.
#pragma once

#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include <headrace/hydro.hpp>

#include "case.hpp"

namespace cascade {

struct Plan {
  hr::Model model;
  std::vector<hr::hydro::Reservoir> reservoirs{};
  std::vector<hr::hydro::PowerPlant> plants{};
};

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

inline void add_river(Plan& plan, const std::vector<Dam>& dams) {
  hr::hydro::River river{plan.model, hr::hydro::Units::us()};
  const std::vector<double> mean_outflow = mean_outflows(dams);
  for (std::size_t i = 0; i < dams.size(); ++i) {
    const Dam& dam = dams[i];
    const hr::hydro::Reservoir reservoir{river,
                                         {.name = dam.name,
                                          .pool = dam.pool,
                                          .initial_pool = dam.initial_pool,
                                          .min_pool = dam.min_pool,
                                          .max_pool = dam.max_pool,
                                          .inflow = dam.inflow}};
    const hr::hydro::PowerPlant plant{
        river,
        reservoir,
        {.power = hr::hydro::PowerFormula{dam.efficiency},
         .tailwater = {{.method = hr::hydro::BaseValuePlusLookup{dam.tailwater}}},
         .capacity = dam.capacity,
         .max_flow = dam.turbine_capacity,
         .fixed_head = dam.initial_pool - dam.tailwater(mean_outflow[i])}};
    plan.reservoirs.push_back(reservoir);
    plan.plants.push_back(plant);
  }
  for (std::size_t i = 0; i < dams.size(); ++i) {
    if (dams[i].downstream >= 0)
      river.connect(plan.reservoirs[i], plan.reservoirs[dams[i].downstream]);
  }
}

inline void add_rules(hr::Model& model, const hr::hydro::Reservoir& reservoir, const Dam& dam) {
  const hr::Link outflow = reservoir.outflow;
  const std::string minimum = dam.name + ".min_outflow";
  const std::string ramp = dam.name + ".ramp";
  for (const int t : model.steps()) model.require(outflow[t] >= dam.min_outflow, minimum);
  for (const int t : model.steps(1)) {
    const double change = dam.ramp * model.timeline().hours(t);
    model.require(hr::between(-change, outflow[t] - outflow[t - 1], change), ramp);
  }
  model.require(reservoir.pool[model.timeline().size() - 1] >= dam.initial_pool,
                dam.name + ".end_storage");
}

inline Plan make_plan(const Case& input) {
  Plan plan{hr::Model{input.timeline}};
  add_river(plan, input.dams);
  for (std::size_t i = 0; i < input.dams.size(); ++i)
    add_rules(plan.model, plan.reservoirs[i], input.dams[i]);
  plan.model.maximize(hr::sum(plan.plants, [&](const hr::hydro::PowerPlant& plant) {
    return hr::sum(plan.model.steps(), [&](int t) { return input.price[t] * plant.energy[t]; });
  }));
  return plan;
}

}  // namespace cascade

/// The model of a cascade: the river, its operating rules, and its revenue.
#pragma once

#include <chrono>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include <headrace/hydro.hpp>
#include <headrace/policy.hpp>

#include "case.hpp"

namespace cascade {

struct Plan {
  hr::Model model;
  std::vector<hr::hydro::Reservoir> reservoirs{};
  std::vector<hr::hydro::PowerPlant> plants{};
  hr::DynamicSum revenue{};
  hr::DynamicSum profit{};  ///< the revenue, less the cost of starts
  hr::Policy policy{};      ///< empty, unless the rules are goals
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

inline void add_river(Plan& plan, const std::vector<Dam>& dams, bool hard_limits) {
  hr::hydro::River river{plan.model, hr::hydro::Units::us()};
  const std::vector<double> mean_outflow = mean_outflows(dams);
  for (std::size_t i = 0; i < dams.size(); ++i) {
    const Dam& dam = dams[i];
    const hr::hydro::Reservoir reservoir{river,
                                         {.name = dam.name,
                                          .pool = dam.pool,
                                          .initial_pool = dam.initial_pool,
                                          .min_pool = hard_limits ? dam.min_pool : -hr::infinity,
                                          .max_pool = hard_limits ? dam.max_pool : hr::infinity,
                                          .inflow = dam.inflow}};
    hr::hydro::PlantOptions options{
        .tailwater = {{.method = hr::hydro::BaseValuePlusLookup{dam.tailwater}}},
        .capacity = dam.capacity,
        .max_flow = dam.turbine_capacity,
        .fixed_head = dam.initial_pool - dam.tailwater(mean_outflow[i])};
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
    plan.reservoirs.push_back(reservoir);
    plan.plants.push_back(plant);
  }
  for (std::size_t i = 0; i < dams.size(); ++i) {
    if (dams[i].downstream < 0) continue;
    const hr::hydro::Reservoir& below = plan.reservoirs[dams[i].downstream];
    if (dams[i].travel_time == 0) {
      river.connect(plan.reservoirs[i], below);
      continue;
    }
    const hr::hydro::Lag lag{std::chrono::duration<double, std::ratio<3600>>{dams[i].travel_time}};
    const hr::hydro::Reach reach{
        river,
        {.name = dams[i].name + "_reach", .routing = lag, .earlier_inflow = {mean_outflow[i]}}};
    river.connect(plan.reservoirs[i], reach);
    river.connect(reach, below);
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

/// The same rules as goals. The pools are then held only by the ends of their tables.
inline void add_goals(Plan& plan, const std::vector<Dam>& dams) {
  hr::Priority& pools = plan.policy.priority("pool limits");
  hr::Priority& flows = plan.policy.priority("minimum outflow and ramps");
  hr::Priority& refill = plan.policy.priority("end storage");
  plan.policy.maximize("revenue", plan.profit);
  const hr::Timeline& timeline = plan.model.timeline();
  for (std::size_t i = 0; i < dams.size(); ++i) {
    const Dam& dam = dams[i];
    const hr::Variable storage = plan.reservoirs[i].storage;
    const hr::Link outflow = plan.reservoirs[i].outflow;
    const std::vector<hr::Interval> allowed = dam.pool.where({dam.min_pool, dam.max_pool});
    if (allowed.empty())
      throw hr::Error{
          dam.name +
          ".pool: its table has no elevation from min_pool to max_pool. Correct the limits."};
    for (const int t : timeline.steps()) {
      pools.add(hr::between(allowed[0].lower, storage[t], allowed[0].upper),
                {dam.name + ".pool_limits"});
      flows.add(outflow[t] >= dam.min_outflow, {dam.name + ".min_outflow"});
      // Spill has no bound, so a ramp is measured against the most that the tailwater table knows.
      const double change = dam.ramp * timeline.hours(t);
      if (t > 0)
        flows.add(hr::between(-change, outflow[t] - outflow[t - 1], change),
                  {dam.name + ".ramp", dam.tailwater.span().upper + dam.turbine_capacity});
    }
    refill.add(storage[timeline.size() - 1] >= dam.pool.x_at(dam.initial_pool),
               {dam.name + ".end_storage"});
  }
}

inline Plan make_plan(const Case& input, bool as_goals = false) {
  Plan plan{hr::Model{input.timeline}};
  add_river(plan, input.dams, !as_goals);
  for (const hr::hydro::PowerPlant& plant : plan.plants) {
    plan.revenue +=
        hr::sum(plan.model.steps(), [&](int t) { return input.price[t] * plant.energy[t]; });
    if (!plant.units.empty())
      plan.profit -= hr::sum(plan.model.steps(), [&](int t) { return plant.start_cost[t]; });
  }
  plan.profit += plan.revenue;
  plan.model.maximize(plan.profit);
  if (as_goals) add_goals(plan, input.dams);
  for (std::size_t i = 0; !as_goals && i < input.dams.size(); ++i)
    add_rules(plan.model, plan.reservoirs[i], input.dams[i]);
  return plan;
}

}  // namespace cascade

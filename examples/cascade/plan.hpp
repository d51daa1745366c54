/// The model of a cascade: its operating rules and its revenue.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/hydro.hpp>
#include <headrace/policy.hpp>

#include "river.hpp"

namespace cascade {

struct Plan {
  hr::Model model;
  std::vector<hr::hydro::Reservoir> reservoirs{};
  std::vector<hr::hydro::PowerPlant> plants{};
  hr::DynamicSum revenue{};
  hr::DynamicSum profit{};  ///< the revenue, less the cost of starts
  hr::Policy policy{};      ///< empty, unless the rules are goals
};

inline void add_rules(hr::Model& model, const hr::hydro::Reservoir& reservoir, const Dam& dam,
                      bool refill) {
  const hr::Link outflow = reservoir.outflow;
  const std::string minimum = dam.name + ".min_outflow";
  const std::string ramp = dam.name + ".ramp";
  for (const int t : model.steps()) model.require(outflow[t] >= dam.min_outflow, minimum);
  for (const int t : model.steps(1)) {
    const double change = dam.ramp * model.timeline().hours(t);
    model.require(hr::between(-change, outflow[t] - outflow[t - 1], change), ramp);
  }
  if (refill)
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

/// Without `refill`, the pools may end lower than they began.
inline Plan make_plan(const Case& input, bool as_goals = false, bool refill = true) {
  Plan plan{hr::Model{input.timeline}};
  Objects river = add_river(plan.model, input.dams, {.hard_limits = !as_goals});
  plan.reservoirs = std::move(river.reservoirs);
  plan.plants = std::move(river.plants);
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
    add_rules(plan.model, plan.reservoirs[i], input.dams[i], refill);
  return plan;
}

}  // namespace cascade

/// A plant's power that one LP takes as a variable under fitted planes, and that stays the true
/// power for all else.
///
///     power = true power + error(variable - true power)
///
/// The error is a table of zeros whose method is the line of slope 1. So one LP sees the variable
/// alone, refinement and simulation see the true power, and `Solution::errors` has the difference.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/detail/machine.hpp>
#include <headrace/hydro/detail/plane_fit.hpp>
#include <headrace/hydro/tailwater.hpp>

namespace headrace::hydro::detail {

/// What the planes need of a plant that is being made.
struct PlantSoFar {
  std::string name{};
  Variable turbine{};
  AnySeries tailwater{};
  AnySeries power{};       ///< the true power
  double end_share = 0.5;  ///< how much a step's end counts in its head, and not its start
  double capacity = infinity;
};

struct ByPlanes {
  static constexpr std::string_view name = "planes";
  static constexpr bool admits(Shape /*shape*/, Pressure /*pressure*/) { return true; }
  [[nodiscard]] Approximant approximate(const Section& /*section*/) const { return {Line{0, 1}}; }
};

/// The tailwater at an outflow that stays as it is, with any base value in the middle of its range.
/// All that it is given must outlive it.
class SteadyTailwater {
 public:
  SteadyTailwater(const Model& model, const TailwaterOptions& options, AnySeries tailwater)
      : options_{options}, usual_{usual_value(model, tailwater)} {
    if (!options.base.present()) return;
    Model scratch = model;
    base_ = usual_value(scratch, options.base.series(scratch, "base", {}));
  }

  [[nodiscard]] double operator()(double outflow) const {
    if (options_.input.present()) return usual_;
    if (const auto* lookup = std::get_if<BaseValuePlusLookup>(&options_.method)) {
      const Curve<Nonconvex>& curve = lookup->table.table("tailwater");
      return base_ + curve(curve.domain().clamp(outflow));
    }
    if (const auto* stages = std::get_if<StageFlowLookup>(&options_.method)) {
      const Surface<Nonconvex>& table = stages->table.table("tailwater");
      return table(table.x_domain().clamp(outflow), table.z_domain().clamp(base_));
    }
    if (const auto* c = std::get_if<CoefficientsTable>(&options_.method)) {
      return (c->constant + (c->outflow + c->previous_outflow) * outflow +
              (c->base + c->previous_base) * base_) /
             (1 - c->previous_tailwater);
    }
    return base_;
  }

 private:
  const TailwaterOptions& options_;
  double usual_;
  double base_ = 0;
};

[[nodiscard]] inline FittedPlanes fit_planes(const River& river, const Reservoir& reservoir,
                                             const PlantSoFar& plant, const PowerMethod& method,
                                             const std::optional<TailwaterOptions>& below,
                                             const PlaneOptions& wanted) {
  const Model& model = river.model();
  const std::string name = plant.name + ".planes";
  const auto* table = std::get_if<PowerTable>(&method);
  const auto* formula = std::get_if<PowerFormula>(&method);
  if (table == nullptr && formula == nullptr)
    fail("{}: they are fitted to power that depends on head. Give a PowerTable or a PowerFormula.",
         name);
  if (wanted.max_planes < 1) fail("{}.max_planes is {}. Give 1 or more.", name, wanted.max_planes);
  check_limit(name, "tolerance", wanted.tolerance);
  check_number(name, "max_spill", wanted.max_spill.value_or(0), {0, finite.upper}, "zero or more");

  const Curve<Nonconvex>& pool = reservoir.pool_table.value();
  Interval storage = intersection(model.range(reservoir.storage), wanted.storage);
  if (std::isinf(storage.width())) storage = intersection(storage, pool.span());
  if (storage.empty() || wanted.storage.empty())
    fail("{}.storage is {} to {}, where the reservoir cannot be. Give a range within its limits.",
         name, wanted.storage.lower, wanted.storage.upper);
  Interval flow = model.range(plant.turbine);
  if (table != nullptr) {
    const Surface<Nonconvex>& surface = table->table.table(name);
    flow = intersection(flow, std::isinf(flow.upper) ? surface.x_span() : surface.x_domain());
  }
  const SteadyTailwater tailwater{model, below.value(), plant.tailwater};
  const auto power = [&](const Place& at) {
    const double head = pool(pool.domain().clamp(at[1])) - tailwater(at[0] + at[2]);
    check_number(name, "head", head, finite, "a tailwater that settles");
    if (table == nullptr)
      return river.units().power_per_flow_and_head() * formula->efficiency * at[0] * head;
    const Surface<Nonconvex>& surface = table->table.table(name);
    return surface(at[0], surface.z_domain().clamp(head));
  };
  return PlaneFit::run(power, {flow, storage, Interval{0, wanted.max_spill.value_or(flow.upper)}},
                       plant.capacity, wanted);
}

[[nodiscard]] inline AnySeries power_under_planes(River& river, const Reservoir& reservoir,
                                                  const PlantSoFar& plant,
                                                  const std::vector<Plane>& planes) {
  constexpr double far_factor =
      100;  // times the most that the planes give, which no variable comes near
  Model& model = river.model();
  const std::string name = plant.name + ".power";
  const std::string& unit = river.units().power.name;
  const Interval truth = model.range(plant.power);
  const double reach = far_factor * (std::max)(1.0, std::isfinite(truth.upper) ? truth.upper : 0);
  // It is an input but where the model is linearized, so that no schedule has to give it.
  const Variable claimed =
      model.variable(name + "_by_planes", {.lower = -reach, .upper = reach, .unit = unit});
  model.set_input(claimed, std::vector<double>(model.timeline().size()));
  const auto error = model.slot(
      name + "_planes", Curve<Nonconvex>{{-reach, reach}, {0, 0}, {Beyond::extend}},
      [&](int t) { return claimed[t] - plant.power[t]; }, Methods{ByPlanes{}}, {.unit = unit});
  const AnySeries power =
      model.expression(name, [&](int t) { return plant.power[t] + error[t]; }, {.unit = unit});
  const AnySeries level = model.expression(name + "_storage", [&](int t) {
    return plant.end_share * reservoir.storage[t] +
           (1 - plant.end_share) * reservoir.storage[t - 1];
  });
  model.before_linearizing([claimed, power, level, planes, turbine = plant.turbine,
                            outflow = reservoir.outflow,
                            label = plant.name + ".planes"](Model& now) {
    now.clear_input(claimed);
    for (const int t : now.steps()) {
      for (const Plane& p : planes) {
        now.require(claimed[t] <= p.constant + p.turbine * turbine[t] + p.storage * level[t] +
                                      p.spill * (outflow[t] - turbine[t]),
                    label);
      }
      now.require(power[t] >= 0, label);
    }
  });
  return power;
}

}  // namespace headrace::hydro::detail

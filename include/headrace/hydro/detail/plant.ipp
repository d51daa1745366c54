/// The definitions of `hydro/plant.hpp`.
#pragma once

#include <algorithm>
#include <functional>
#include <headrace/hydro/detail/fitted_power.hpp>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <variant>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/detail/machine.hpp>
#include <headrace/hydro/detail/power_builder.hpp>
#include <headrace/hydro/detail/powerhouse.hpp>
#include <headrace/hydro/detail/reserves.hpp>
#include <headrace/hydro/detail/tailwater_builder.hpp>
#include <headrace/hydro/plant.hpp>

namespace headrace::hydro {

HEADRACE_INLINE PowerPlant::PowerPlant(River& river, const Reservoir& reservoir,
                                       const PlantOptions& options)
    : name{options.name.empty() ? reservoir.name : options.name} {
  river.add(name + " (plant)", [&] {
    check(options);
    Model& model = river.model();
    turbine = model.variable(
        name + ".turbine",
        {.lower = 0,
         .upper = (std::min)(options.max_flow, detail::most_flow(name, options.units)),
         .unit = river.units().flow.name,
         .state = detail::band_count(options.units) > 1});
    model.connect(reservoir.outflow, turbine);
    detail::DefaultHead cut = [](const Model& /*model*/) { return 0.0; };
    std::optional<AnySeries> base;
    if (options.tailwater) cut = add_head(river, reservoir, options, base);
    if (options.fixed_head)
      cut = [fixed = *options.fixed_head](const Model& /*model*/) { return fixed; };
    if (options.units.empty()) {
      power = std::visit(
          detail::PowerBuilder{river, reservoir, name + (options.planes ? ".true_power" : ".power"),
                               turbine, head, cut, options.capacity},
          options.power);
    } else {
      add_units(river, options, cut);
    }
    if (options.planes) {
      const double end_share = options.head_at == HeadAt::mean  ? 0.5
                               : options.head_at == HeadAt::end ? 1
                                                                : 0;
      const detail::PlantSeries series{.turbine = turbine,
                                       .storage = reservoir.storage,
                                       .outflow = reservoir.outflow,
                                       .tailwater = tailwater,
                                       .head = head,
                                       .base = base};
      std::tie(power, planes) = detail::power_under_planes(
          river, reservoir, name, series, power,
          {options.power, options.tailwater, options.capacity, end_share, *options.planes});
    }
    model.bind_inputs(power);
    energy = detail::energy_of(river, name, power);
    add_limits(river, options);
    if (options.units.empty())
      start_cost = model.expression(name + ".start_cost", [](int) { return 0.0; });
  });
}

HEADRACE_INLINE void PowerPlant::check(const PlantOptions& options) const {
  detail::check_limit(name, "capacity", options.capacity);
  detail::check_limit(name, "max_flow", options.max_flow);
  detail::check_number(name, "fixed_head", options.fixed_head.value_or(0), detail::finite,
                       "a finite number");
  const bool by_head = std::holds_alternative<PowerTable>(options.power) ||
                       std::holds_alternative<PowerFormula>(options.power) ||
                       options.flow_capacity.present() || !options.units.empty();
  if (!options.units.empty() && !std::holds_alternative<std::monostate>(options.power))
    detail::fail("{}: it has both `power` and `units`. Give one of the two.", name);
  if (options.units.empty() && (options.reserves || !options.penstocks.empty()))
    detail::fail("{}: reserves and penstocks are those of units. Give `units`.", name);
  if (!options.tailwater) {
    if (by_head)
      detail::fail(
          "{}.tailwater is missing, and head needs it. Give `.tailwater` in the plant's options.",
          name);
    return;
  }
  const auto* c = std::get_if<CoefficientsTable>(&options.tailwater->method);
  if (c != nullptr && std::holds_alternative<PowerSurface>(options.power) &&
      (c->previous_outflow != 0 || c->base != 0 || c->previous_tailwater != 0)) {
    detail::fail(
        "{}.tailwater: a power surface allows no coefficient on previous_outflow, base or "
        "previous_tailwater. "
        "Set those to zero, or use another power method.",
        name);
  }
}

HEADRACE_INLINE std::function<double(const Model&)> PowerPlant::add_head(
    River& river, const Reservoir& reservoir, const PlantOptions& given,
    std::optional<AnySeries>& base) {
  Model& model = river.model();
  const TailwaterOptions& options = given.tailwater.value();
  detail::TailwaterBuilder builder{river, name + ".tailwater", reservoir.outflow, options};
  tailwater = builder.build();
  base = builder.base_read();
  head = model.expression(name + ".head",
                          [&](int t) {
                            const int first = given.head_at == HeadAt::end ? t : t - 1;
                            const int last = given.head_at == HeadAt::start ? t - 1 : t;
                            return 0.5 * reservoir.pool[last] + 0.5 * reservoir.pool[first] -
                                   tailwater[t];
                          },
                          {.unit = river.units().length.name});
  const Interval range = model.range(tailwater);
  if (model.range(head).upper <= 0) {
    detail::fail(
        "{}.head is never above zero: the tailwater is at least {}, and the pool at most {}. "
        "Check their units.",
        name, range.lower, model.range(reservoir.pool).upper);
  }
  // An initial value that was only implied must not outlast an input in the place of its source.
  const std::optional<double> implied =
      options.initial || range.width() > 0 ? std::nullopt : std::optional{range.lower};
  return [pool = reservoir.pool, below = tailwater, own = head, implied](const Model& now) {
    if (const std::optional<double> set = now.initial(own); set && now.is_given(own[-1]))
      return *set;
    const std::optional<double> initial = now.initial(below);
    const bool replaced = now.is_given(below[0]) && !now.is_given(below[-1]);
    return now.initial(pool).value_or(0) - (initial && initial != implied && !replaced
                                                ? *initial
                                                : detail::usual_value(now, below));
  };
}

HEADRACE_INLINE void PowerPlant::add_units(River& river, const PlantOptions& options,
                                           const std::function<double(const Model&)>& cut) {
  Model& model = river.model();
  const SeriesOptions of_power{.unit = river.units().power.name};
  detail::Powerhouse made{river, name, turbine, head, cut, options.units, options.penstocks};
  const std::optional<AnySeries> limit = add_flow_capacity(river, options);
  if (options.reserves) {
    std::optional<AnySeries> room;
    if (limit || options.max_flow < detail::most_flow(name, options.units)) {
      room = model.expression(name + ".spare_flow", [&](int t) -> DynamicSum {
        if (!limit) return options.max_flow - turbine[t];
        if (options.max_flow == infinity) return (*limit)[t] - turbine[t];
        return minimum((*limit)[t], options.max_flow) - turbine[t];
      });
    }
    detail::add_reserves(river, made, options.units, room);
  }
  units = std::move(made.units);
  power = made.power;
  const auto total = [&](AnySeries GeneratingUnit::* series, int t) {
    return sum(units, [&](const GeneratingUnit& unit) { return (unit.*series)[t]; });
  };
  start_cost = model.expression(name + ".start_cost",
                                [&](int t) { return total(&GeneratingUnit::cost, t); });
  has_reserves = options.reserves;
  if (!has_reserves) return;
  reserve_up = model.expression(
      name + ".reserve_up",
      [&](int t) -> DynamicSum {
        DynamicSum spare = total(&GeneratingUnit::reserve_up, t);
        if (options.capacity == infinity) return spare;
        return minimum(spare + power[t], options.capacity) - power[t];
      },
      of_power);
  reserve_down = model.expression(
      name + ".reserve_down", [&](int t) { return total(&GeneratingUnit::reserve_down, t); },
      of_power);
}

HEADRACE_INLINE void PowerPlant::add_limits(River& river, const PlantOptions& options) const {
  Model& model = river.model();
  // A surface of planes has the capacity among them.
  if (!std::holds_alternative<PowerSurface>(options.power))
    detail::limit(model, name + ".capacity", power, options.capacity);
  if (options.units.empty()) add_flow_capacity(river, options);
}

HEADRACE_INLINE std::optional<AnySeries> PowerPlant::add_flow_capacity(
    River& river, const PlantOptions& options) const {
  if (!options.flow_capacity.present()) return std::nullopt;
  Model& model = river.model();
  const std::string label = name + ".flow_capacity";
  const AnySeries limit = options.flow_capacity.slot(model, label, river.units().flow.name, head);
  for (const int t : model.steps()) model.require(turbine[t] <= limit[t], label);
  return limit;
}

}  // namespace headrace::hydro

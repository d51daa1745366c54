/// The definitions of `hydro/pump.hpp`.
#pragma once

#include <algorithm>
#include <cmath>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/detail/machine.hpp>
#include <headrace/hydro/pump.hpp>

namespace headrace::hydro {

HEADRACE_INLINE Pump::Pump(River& river, const Reservoir& lower, const Reservoir& upper,
                           const PumpOptions& options)
    : name{options.name} {
  river.add(name, [&] {
    detail::check_limit(name, "max_flow", options.max_flow);
    detail::check_limit(name, "capacity", options.capacity);
    detail::check_number(name, "fixed_head", options.fixed_head.value_or(0), detail::finite,
                         "a finite number");
    Model& model = river.model();
    const Units& units = river.units();
    const Surface<Nonconvex>& table = options.power.table(name + ".power");
    flow =
        model.variable(name + ".flow", {.lower = 0,
                                        .upper = (std::min)(options.max_flow, table.x_span().upper),
                                        .unit = units.flow.name});
    move_water(river, name, lower, upper, flow);
    head = options.head.present()
               ? options.head.series(model, name + ".head", {.unit = units.length.name})
               : head_between(river, name + ".head", upper, lower);
    const auto cut = [fixed = options.fixed_head, heads = table.z_span(),
                      given = options.head.present(), own = head, high = upper.pool,
                      low = lower.pool](const Model& now) {
      if (fixed) return *fixed;
      if (const std::optional<double> initial = now.initial(own)) return heads.clamp(*initial);
      return heads.clamp(given ? detail::usual_value(now, own)
                               : now.initial(high).value_or(0) - now.initial(low).value_or(0));
    };
    power =
        detail::power_slot(river, name + ".power", with_defaults(options, table), flow, head, cut);
    model.bind_inputs(power);
    energy = detail::energy_of(river, name, power);
    detail::limit(model, name + ".capacity", power, options.capacity);
  });
}

HEADRACE_INLINE GivenSurface<Convex> Pump::with_defaults(const PumpOptions& options,
                                                         const Surface<Nonconvex>& table) {
  constexpr double rounding_bend = 0.01;
  GivenSurface<Convex> given = options.power;
  SlotOptions& slot = given.options;
  if (slot.prefer == SlotOptions{}.prefer && slot.methods.empty()) {
    slot.prefer = {Method::substitution, Method::piecewise, Method::tangent, Method::line};
  }

  if (slot.curvature_tolerance != 0) return given;
  for (const SurfaceBlock& block : table.blocks()) {
    for (const double y : block.y)
      slot.curvature_tolerance = (std::max)(slot.curvature_tolerance, rounding_bend * std::abs(y));
  }
  return given;
}

}  // namespace headrace::hydro

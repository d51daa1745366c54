/// Pumps that lift water from one reservoir to another.
///
///     power = table(flow, head),   head = avg(upper pool) - avg(lower pool)
///
/// With a `PowerPlant` on the upper reservoir this is pumped storage. Nothing here keeps the two
/// from running at once, which pays only at a negative price.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

struct PumpOptions {
  std::string name{};
  GivenSurface<Convex> power{};  ///< against flow, in blocks of equal head
  double max_flow = infinity;    ///< the table's last flow is a limit too
  double capacity = infinity;    ///< of power

  Given head{};  ///< overrides the difference between the pools

  /// Where a single linearization cuts the table. By default, the head of the initial state.
  std::optional<double> fixed_head{};
};

class Pump {
 public:
  Pump(River& river, const Reservoir& lower, const Reservoir& upper, const PumpOptions& options)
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
                                          .upper = std::min(options.max_flow, table.x_span().upper),
                                          .unit = units.flow.name});
      move_water(river, name, lower, upper, flow);
      head = options.head.present()
                 ? options.head.series(model, name + ".head", {.unit = units.length.name})
                 : head_between(river, name + ".head", upper, lower);
      const double initial =
          model.initial(upper.pool).value_or(0) - model.initial(lower.pool).value_or(0);
      power = with_defaults(options, table, initial)
                  .slot(model, name + ".power", units.power.name, flow, head);
      energy = detail::energy_of(river, name, power);
      detail::limit(model, name + ".capacity", power, options.capacity);
    });
  }

  std::string name;
  Variable flow;
  AnySeries head;
  AnySeries power;   ///< what the pumps draw
  AnySeries energy;  ///< power times the step's hours

 private:
  /// A tangent comes before a line, and rounding may bend the table by 1% of its largest power.
  [[nodiscard]] static GivenSurface<Convex> with_defaults(const PumpOptions& options,
                                                          const Surface<Nonconvex>& table,
                                                          double initial_head) {
    GivenSurface<Convex> given = options.power;
    SlotOptions& slot = given.options;
    if (slot.prefer == SlotOptions{}.prefer) {
      slot.prefer = {Method::substitution, Method::piecewise, Method::tangent, Method::line};
    }
    if (!slot.points.z)
      slot.points.z = options.fixed_head.value_or(table.z_span().clamp(initial_head));
    if (slot.curvature_tolerance != 0) return given;
    for (const SurfaceBlock& block : table.blocks()) {
      for (const double y : block.y)
        slot.curvature_tolerance = std::max(slot.curvature_tolerance, 0.01 * std::abs(y));
    }
    return given;
  }
};

}  // namespace headrace::hydro

/// Pumps that lift water from one reservoir to another.
///
///     power = table(flow, head),   head = avg(upper pool) - avg(lower pool)
///
/// With a `PowerPlant` on the upper reservoir this is pumped storage. Nothing here keeps the two
/// from running at once, which pays only at a negative price: `Reversible` does.
#pragma once

#include <optional>
#include <string>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

/// The description of a `Pump`, in the river's units.
struct PumpOptions {
  std::string name{};            ///< required, and unique within the river
  GivenSurface<Convex> power{};  ///< the power drawn against flow, in blocks of equal head
  double max_flow = infinity;    ///< the greatest flow. The table's last flow is a limit too
  double capacity = infinity;    ///< the greatest power that it may draw

  Given head{};  ///< overrides the difference between the pools

  /// Where a single linearization cuts the table. By default, the head of the initial state as
  /// it is at the solve. For a `head` with no initial value, the middle of its range.
  std::optional<double> fixed_head{};
};

/// The handles of pumps that lift water from one reservoir to another.
class Pump {
 public:
  /// Adds the pumps' flow to the balances of both reservoirs. If it throws, nothing has changed.
  /// @throws Error if the name is empty or taken, the two reservoirs are one, an option is out of
  /// range, or the table is missing or lacks its shape.
  Pump(River& river, const Reservoir& lower, const Reservoir& upper, const PumpOptions& options);

  std::string name;  ///< the prefix of its series' names
  Variable flow;     ///< the flow that is lifted, from zero up
  AnySeries head;    ///< the upper pool less the lower, as means over the step, or the given head
  AnySeries power;   ///< what the pumps draw
  AnySeries energy;  ///< power times the step's hours

 private:
  /// A tangent comes before a line, and rounding may bend the table by 1% of its largest power.
  [[nodiscard]] static GivenSurface<Convex> with_defaults(const PumpOptions& options,
                                                          const Surface<Nonconvex>& table);
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/pump.ipp>
#endif

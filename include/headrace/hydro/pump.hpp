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

struct PumpOptions {
  std::string name{};
  GivenSurface<Convex> power{};  ///< against flow, in blocks of equal head
  double max_flow = infinity;    ///< the table's last flow is a limit too
  double capacity = infinity;    ///< of power

  Given head{};  ///< overrides the difference between the pools

  /// Where a single linearization cuts the table. By default, the head of the initial state as
  /// it is at the solve. For a `head` with no initial value, the middle of its range.
  std::optional<double> fixed_head{};
};

class Pump {
 public:
  Pump(River& river, const Reservoir& lower, const Reservoir& upper, const PumpOptions& options);

  std::string name;
  Variable flow;
  AnySeries head;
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

/// Units that can also pump.
///
///     const hydro::Reversible reversible{river, plant.units[0], pump, {.min_flow = 35}};
///
/// The `Pump` gives the power of all of them together, against their whole flow. This ties that
/// flow to how many pump, and lets each unit pump or generate in a step, but never both.
#pragma once

#include <headrace/hydro/generating_unit.hpp>
#include <headrace/hydro/pump.hpp>
#include <optional>

namespace headrace::hydro {

/// How a unit pumps. The flows and the cost are those of one unit.
struct ReversibleOptions {
  double min_flow = 0;               ///< the least flow while it pumps
  std::optional<double> max_flow{};  ///< the greatest flow. By default, its share of the pump's
  double start_cost = 0;             ///< the cost of starting to pump
  int initially_pumping = 0;         ///< how many of the units pump before the first step
};

/// The handles of a group of units that can each pump or generate in a step, but not both.
class Reversible {
 public:
  /// Makes the units of `unit` carry the flow of `pump`. If it throws, nothing has changed.
  /// @throws Error if an option is out of range, or the unit is reversible already.
  Reversible(River& river, const GeneratingUnit& unit, const Pump& pump,
             const ReversibleOptions& options = {});

  Variable pumping;      ///< how many of the units pump
  AnySeries start_cost;  ///< the cost of starting to pump, for the objective
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/reversible.ipp>
#endif

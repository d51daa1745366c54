/// Generating units, and the penstocks that feed them.
///
///     power    = both efficiencies x the weight of water x flow x net head
///     net head = the plant's head - the sum over its penstocks of loss x (their flow)^2
///
/// A unit is off, or runs between its least and its greatest flow. A group of like units has one
/// integer for how many of them run, and those share the flow equally.
#pragma once

#include <headrace/hydro/given.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace headrace::hydro {

/// A share above 0 and at most 1: one number, a curve against flow, or a surface against flow and
/// net head.
using Efficiency = std::variant<double, GivenCurve<Undecided>, GivenSurface<Undecided>>;

/// A unit at the start of the plan.
struct UnitStatus {
  bool on = false;
  Timeline::Duration time{infinity};  ///< for which it has been so
};

/// All flows, powers and costs are those of one unit.
struct UnitOptions {
  std::string name{};  ///< within its plant. By default "unit1", "unit2" and so on
  int count = 1;       ///< of like units
  Efficiency efficiency = 1.0;

  /// One number, or a curve against the turbine's power, whose ends are then limits on that.
  std::variant<double, GivenCurve<Undecided>> generator_efficiency = 1.0;

  std::optional<double> min_flow{};  ///< by default where the efficiency table starts, or else zero
  std::optional<double> max_flow{};  ///< by default where it ends
  double min_power = 0;
  double max_power = infinity;
  std::vector<Interval> forbidden{};  ///< zones of flow that a unit does not run inside

  double start_cost = 0;
  double stop_cost = 0;
  Timeline::Duration min_up{};
  Timeline::Duration min_down{};

  Given available{};  ///< how many units are not out of service. By default, all

  /// Give the first for units that have long been as they are, or the second with an entry for each
  /// unit.
  int initially_on = 0;
  std::vector<UnitStatus> initial{};
};

/// A tunnel or a pipe. A unit may be fed through several, one after another.
struct Penstock {
  std::string name{};
  double loss = 0;                   ///< of head, for a unit of flow squared
  std::vector<std::string> units{};  ///< the names of those that it feeds. By default, all
};

/// One unit, or a group of like units, in a `PowerPlant`. Its series are for the whole group.
struct GeneratingUnit {
  /// The stretch of flow between two forbidden zones, and the decisions that a schedule gives for
  /// it.
  struct Band {
    Interval flows{};
    Variable running{};
    Variable flow{};
  };

  std::string name{};  ///< with that of its plant
  int count = 1;
  std::vector<Band> bands{};  ///< just one, if it has no forbidden zone

  AnySeries available{};
  AnySeries running{};  ///< how many run
  AnySeries flow{};
  AnySeries net_head{};
  AnySeries power{};
  AnySeries starts{};  ///< how many start at the beginning of the step
  AnySeries stops{};
  AnySeries cost{};  ///< of those, for the objective

  AnySeries reserve_up{};  ///< these two are empty handles unless the plant has `reserves`
  AnySeries reserve_down{};
};

}  // namespace headrace::hydro

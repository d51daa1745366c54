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
  bool on = false;                    ///< whether it is running
  Timeline::Duration time{infinity};  ///< how long it has been on, or off
};

/// The description of a generating unit, or a group of like units. All flows, powers and costs are
/// those of one unit.
struct UnitOptions {
  std::string name{};           ///< unique within its plant. By default "unit1", "unit2" and so on
  int count = 1;                ///< how many like units the group has
  Efficiency efficiency = 1.0;  ///< the turbine's efficiency

  /// The generator's efficiency: one number, or a curve against the turbine's power. The ends of a
  /// curve are then limits on that power.
  std::variant<double, GivenCurve<Undecided>> generator_efficiency = 1.0;

  /// The least flow while it runs. By default, where the efficiency table starts, or else zero.
  std::optional<double> min_flow{};
  /// The greatest flow. By default, where the efficiency table ends. With no table it is required.
  std::optional<double> max_flow{};
  double min_power = 0;               ///< the least power while it runs
  double max_power = infinity;        ///< the greatest power
  std::vector<Interval> forbidden{};  ///< zones of flow that a unit does not run inside

  double start_cost = 0;  ///< the cost of one start. Put `PowerPlant::start_cost` in the objective
  double stop_cost = 0;   ///< the cost of one stop, which is counted there too
  Timeline::Duration min_up{};    ///< how long a unit must run once it has started
  Timeline::Duration min_down{};  ///< how long a unit must rest once it has stopped

  Given available{};  ///< how many units are not out of service. By default, all

  /// How many units are on at the start, where all have long been as they are. Give this or
  /// `initial`.
  int initially_on = 0;
  std::vector<UnitStatus> initial{};  ///< the status of each unit at the start
};

/// A tunnel or a pipe. A unit may be fed through several, one after another.
struct Penstock {
  std::string name{};                ///< what its series and messages call it
  double loss = 0;                   ///< the head that is lost is this times the square of its flow
  std::vector<std::string> units{};  ///< the names of those that it feeds. By default, all
};

/// One unit, or a group of like units, in a `PowerPlant`. Its series are for the whole group.
struct GeneratingUnit {
  /// The stretch of flow between two forbidden zones, and the decisions that a schedule gives for
  /// it.
  struct Band {
    Interval flows{};    ///< the least and the greatest flow of one unit in this band
    Variable running{};  ///< how many units run in this band
    Variable flow{};     ///< the flow of those units together
  };

  std::string name{};         ///< its name, with that of its plant in front
  int count = 1;              ///< how many like units the group has
  std::vector<Band> bands{};  ///< just one, if it has no forbidden zone

  AnySeries available{};  ///< how many are not out of service
  AnySeries running{};    ///< how many run
  AnySeries flow{};       ///< the flow through all of them
  AnySeries net_head{};   ///< the plant's head less the losses in the penstocks
  AnySeries power{};      ///< the power of all of them
  AnySeries starts{};     ///< how many start at the beginning of the step
  AnySeries stops{};      ///< how many stop at the beginning of the step
  AnySeries cost{};       ///< the cost of those starts and stops, for the objective

  /// How much more power the running units could give. It is an empty handle unless the plant has
  /// `reserves`.
  AnySeries reserve_up{};
  /// How much less power the running units could give. It is an empty handle unless the plant has
  /// `reserves`.
  AnySeries reserve_down{};
};

}  // namespace headrace::hydro

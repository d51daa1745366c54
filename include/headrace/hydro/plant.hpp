/// A power plant on a reservoir.
///
///     head = avg(pool) - tailwater
///
/// Linearized once, power is taken at one fixed head, or else under fitted planes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <headrace/hydro/generating_unit.hpp>
#include <headrace/hydro/power.hpp>
#include <headrace/hydro/reservoir.hpp>
#include <headrace/hydro/tailwater.hpp>

namespace headrace::hydro {

/// Which pool a step's head is taken from.
enum class HeadAt : std::uint8_t {
  start,  ///< the pool at the start of the step
  mean,   ///< the mean of the pools at its start and its end
  end     ///< the pool at the end of the step
};

/// The description of a `PowerPlant`, in the river's units. Give either `power` or `units`.
struct PlantOptions {
  std::string name{};   ///< unique among the river's plants. By default, the reservoir's
  PowerMethod power{};  ///< how the plant's power follows from its turbine flow
  /// How the tailwater is found. It is required by whatever depends on head: a power table or
  /// formula, `flow_capacity`, and `units`.
  std::optional<TailwaterOptions> tailwater{};

  double capacity = infinity;             ///< the greatest power
  double max_flow = infinity;             ///< the greatest flow through the turbines
  GivenCurve<Undecided> flow_capacity{};  ///< the greatest turbine flow, against head

  /// The head at which a single linearization takes power. By default it is the initial pool, less
  /// the initial tailwater or else the middle of its range, as those are at the solve.
  std::optional<double> fixed_head{};

  HeadAt head_at = HeadAt::mean;      ///< which pool the head is taken from
  std::vector<UnitOptions> units{};   ///< the generating units, in place of `power`
  std::vector<Penstock> penstocks{};  ///< the head losses on the way to `units`
  bool reserves = false;              ///< whether to make the series of its units' reserves

  /// With these, one LP takes power as a variable under planes in turbine flow, storage and spill.
  /// Refinement and simulation still have the true power.
  std::optional<PlaneOptions> planes{};
};

/// The handles of a power plant that draws from a reservoir.
class PowerPlant {
 public:
  /// Adds the plant to the river's model, and its turbine flow to the reservoir's outflow. If it
  /// throws, nothing has changed.
  /// @throws Error if the name is taken, an option is out of range, there is not exactly one of
  /// `power` and `units`, a tailwater is needed and missing, or the head is never above zero.
  PowerPlant(River& river, const Reservoir& reservoir, const PlantOptions& options);

  std::string name;     ///< the prefix of its series' names
  Variable turbine;     ///< the flow through all turbines
  AnySeries tailwater;  ///< the elevation below the plant. An empty handle if none was given
  AnySeries head;       ///< the pool less the tailwater. An empty handle if there is no tailwater
  AnySeries power;      ///< the power that it generates
  AnySeries energy;     ///< power times the step's hours

  std::vector<GeneratingUnit> units;  ///< the handles of each entry of `PlantOptions::units`
  /// The cost of its units' starts and stops, for the objective. It is zero if the plant has no
  /// units.
  AnySeries start_cost;

  /// How much more power the running units could give. It is an empty handle unless `has_reserves`.
  AnySeries reserve_up;
  /// How much less power the running units could give. It is an empty handle unless `has_reserves`.
  AnySeries reserve_down;
  bool has_reserves = false;  ///< whether the options asked for `reserves`

  /// The planes that were fitted when the plant was made, if the options ask for them. A solve fits
  /// others where wider bounds, or another tailwater or head, call for that.
  std::optional<FittedPlanes> planes;

 private:
  void check(const PlantOptions& options) const;

  /// Returns what gives the head of the initial state. `base` gets the tailwater's, if it has one.
  std::function<double(const Model&)> add_head(River& river, const Reservoir& reservoir,
                                               const PlantOptions& given,
                                               std::optional<AnySeries>& base);

  void add_units(River& river, const PlantOptions& options,
                 const std::function<double(const Model&)>& cut);
  void add_limits(River& river, const PlantOptions& options) const;

  /// Returns the limit, if there is one.
  std::optional<AnySeries> add_flow_capacity(River& river, const PlantOptions& options) const;
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/plant.ipp>
#endif

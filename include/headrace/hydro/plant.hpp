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
enum class HeadAt : std::uint8_t { start, mean, end };

struct PlantOptions {
  std::string name{};  ///< by default the reservoir's
  PowerMethod power{};
  std::optional<TailwaterOptions> tailwater{};  ///< needed by all that depends on head

  double capacity = infinity;             ///< of power
  double max_flow = infinity;             ///< through the turbines
  GivenCurve<Undecided> flow_capacity{};  ///< turbine flow against head

  /// By default the initial pool, less the initial tailwater or else the middle of its range,
  /// as those are at the solve.
  std::optional<double> fixed_head{};

  HeadAt head_at = HeadAt::mean;
  std::vector<UnitOptions> units{};  ///< in place of `power`
  std::vector<Penstock> penstocks{};
  bool reserves = false;  ///< whether to make the series of its units' reserves

  /// With these, one LP takes power as a variable under planes in turbine flow, storage and spill.
  /// Refinement and simulation still have the true power.
  std::optional<PlaneOptions> planes{};
};

class PowerPlant {
 public:
  PowerPlant(River& river, const Reservoir& reservoir, const PlantOptions& options);

  std::string name;
  Variable turbine;
  AnySeries tailwater;  ///< this and `head` are empty handles if no tailwater was given
  AnySeries head;
  AnySeries power;
  AnySeries energy;  ///< power times the step's hours

  std::vector<GeneratingUnit> units;
  AnySeries start_cost;  ///< of its units' starts and stops, for the objective

  /// How much more, or less, power the running units could give. These need the option `reserves`.
  AnySeries reserve_up;
  AnySeries reserve_down;
  bool has_reserves = false;

  std::optional<FittedPlanes> planes;  ///< if the options ask for them

 private:
  void check(const PlantOptions& options) const;

  /// Returns what gives the head of the initial state.
  std::function<double(const Model&)> add_head(River& river, const Reservoir& reservoir,
                                               const PlantOptions& given);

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

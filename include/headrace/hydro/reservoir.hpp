/// A reservoir and its water balance.
///
///     S[t] = S[t-1] + dt (inflow + exchange - diversion - outflow) + precipitation - evaporation
///     outflow = turbines + regulated spill + unregulated spill + bypass
///
/// Flows are means over a step. Storage, pool and area are values at its end.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <headrace/hydro/river.hpp>

namespace headrace::hydro {

/// A way out of a reservoir that the operator controls.
struct Outlet {
  double max_flow = infinity;        ///< the greatest flow. Zero means that there is no such outlet
  GivenCurve<Undecided> capacity{};  ///< the greatest flow against pool elevation, if it has one
};

/// The description of a `Reservoir`, in the river's units. It needs a name, a pool table, and one
/// of `initial_pool` and `initial_storage`.
struct ReservoirOptions {
  std::string name{};          ///< unique within the river
  GivenCurve<Concave> pool{};  ///< elevation against storage, which must rise throughout

  std::optional<double> initial_pool{};     ///< the elevation before the first step
  std::optional<double> initial_storage{};  ///< the storage before the first step
  std::optional<double> initial_outflow{};  ///< only for what looks back at outflow[-1]

  double min_pool = -infinity;  ///< the lowest elevation allowed. The table's end is a limit too
  double max_pool = infinity;   ///< the highest elevation allowed. The table's end is a limit too

  Given inflow{};     ///< the local inflow
  Given diversion{};  ///< a flow that leaves the river here

  /// The surface area against storage. Precipitation and evaporation need it.
  GivenCurve<Undecided> area{};
  /// The depth that falls in a day, in the unit of length. It must be numbers, not a series.
  Given precipitation{};
  /// The depth that evaporates in a day, in the unit of length. It must be numbers, not a series.
  Given evaporation{};

  Outlet spill{};                ///< the regulated spillway. By default, it has no limit
  Outlet bypass{.max_flow = 0};  ///< a second controlled outlet. By default, there is none
  GivenCurve<Convex> unregulated_spill{};  ///< flow against pool elevation

  GivenCurve<Concave> end_value{};  ///< what the water left at the end is worth, against storage

  /// There is regulated spill only in a step at whose end the storage is at its upper bound. That
  /// takes an integer for each step.
  bool spill_only_when_full = false;
};

/// The handles of a reservoir's series. What it lacks, such as an area, is zero at every step.
class Reservoir {
 public:
  /// Adds the reservoir and its balance to the river's model. If it throws, nothing has changed.
  /// @throws Error if the name is empty or taken, a table is missing or lacks its shape, there is
  /// not exactly one initial value within the pool table, the pool limits miss that table, or a
  /// series does not fit the timeline.
  Reservoir(River& river, const ReservoirOptions& options);

  std::string name;         ///< the prefix of its series' names
  Variable storage;         ///< the volume at the end of each step
  Slot<Undecided> pool;     ///< the elevation at the end of each step
  AnySeries area;           ///< the surface area at the end of each step
  AnySeries precipitation;  ///< the volume that falls on it in each step
  AnySeries evaporation;    ///< the volume that evaporates in each step

  AnySeries local_inflow;  ///< the inflow that the options gave
  Link inflow;             ///< the local inflow, and all that flows in from upstream
  Link exchange;           ///< what canals and pumps bring in, less what they take out
  AnySeries diversion;     ///< the flow that leaves the river here

  Link outflow;  ///< all that flows downstream: `spill`, and the turbines of its plants
  AnySeries regulated_spill;    ///< the flow over the controlled spillway
  AnySeries unregulated_spill;  ///< the flow that the pool alone sends over the crest
  AnySeries bypass;             ///< the flow through the second outlet
  AnySeries spill;              ///< all outflow but the turbines'

  /// What the water left at the end is worth. It counts only if you add it to the objective.
  DynamicSum end_value;
  /// The water balance of each step. Its dual is the value of a unit of storage.
  std::vector<ConstraintHandle> balance;
  std::optional<Curve<Nonconvex>> pool_table;  ///< elevation against storage, as it was given

 private:
  [[nodiscard]] AnySeries zero(Model& model, const std::string& what) const;

  [[nodiscard]] double start(const ReservoirOptions& options, const Curve<Nonconvex>& curve) const;

  void add_storage(River& river, const ReservoirOptions& options);

  /// Each volume is rate x avg(area) x dt.
  void add_surface(River& river, const ReservoirOptions& options);

  [[nodiscard]] AnySeries add_outlet(River& river, const std::string& what, Outlet outlet,
                                     double bottom) const;

  void add_outflow(River& river, const ReservoirOptions& options);

  void add_balance(River& river, const ReservoirOptions& options);
};

/// Adds a series called `name`: the pool of `high` less that of `low`, as means over each step.
AnySeries head_between(River& river, const std::string& name, const Reservoir& high,
                       const Reservoir& low);

/// Takes `flow` out of one reservoir's balance and into another's, apart from the river's links.
/// `object` names what moves it, for messages.
/// @throws Error if the two reservoirs are one.
void move_water(River& river, const std::string& object, const Reservoir& from, const Reservoir& to,
                AnySeries flow);

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/reservoir.ipp>
#endif

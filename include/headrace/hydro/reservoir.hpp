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
  double max_flow = infinity;
  GivenCurve<Undecided> capacity{};  ///< flow against pool elevation
};

struct ReservoirOptions {
  std::string name{};
  GivenCurve<Concave> pool{};  ///< elevation against storage

  /// The start. Give one of the two.
  std::optional<double> initial_pool{};
  std::optional<double> initial_storage{};
  std::optional<double> initial_outflow{};  ///< only for what looks back at outflow[-1]

  double min_pool = -infinity;
  double max_pool = infinity;

  Given inflow{};     ///< the local inflow
  Given diversion{};  ///< a flow that leaves the river here

  GivenCurve<Undecided> area{};  ///< against storage
  Given precipitation{};         ///< a depth for each day, in the unit of length
  Given evaporation{};

  Outlet spill{};
  Outlet bypass{.max_flow = 0};
  GivenCurve<Convex> unregulated_spill{};  ///< flow against pool elevation

  GivenCurve<Concave> end_value{};  ///< what the water left at the end is worth, against storage

  /// There is regulated spill only in a step at whose end the storage is at its upper bound. That
  /// takes an integer for each step.
  bool spill_only_when_full = false;
};

/// What a reservoir lacks, such as an area, is zero at every step.
class Reservoir {
 public:
  Reservoir(River& river, const ReservoirOptions& options);

  std::string name;
  Variable storage;
  Slot<Undecided> pool;
  AnySeries area;
  AnySeries precipitation;  ///< a volume for each step
  AnySeries evaporation;

  AnySeries local_inflow;
  Link inflow;    ///< the local inflow, and all that flows in from upstream
  Link exchange;  ///< what canals and pumps bring in, less what they take out
  AnySeries diversion;

  Link outflow;  ///< power plants connect their turbines to this
  AnySeries regulated_spill;
  AnySeries unregulated_spill;
  AnySeries bypass;
  AnySeries spill;  ///< all outflow but the turbines'

  DynamicSum end_value;                        ///< for the objective
  std::vector<ConstraintHandle> balance;       ///< its dual is the value of a unit of storage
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

/// avg(pool of `high`) - avg(pool of `low`)
AnySeries head_between(River& river, const std::string& name, const Reservoir& high,
                       const Reservoir& low);

/// Takes `flow` out of one reservoir and into another, apart from the river. `object` is who does.
void move_water(River& river, const std::string& object, const Reservoir& from, const Reservoir& to,
                AnySeries flow);

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/reservoir.ipp>
#endif

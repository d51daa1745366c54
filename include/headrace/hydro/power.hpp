/// The four ways from turbine flow to power.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

/// Power in proportion to turbine flow, whatever the head: P = coefficient x flow.
struct PowerCoefficient {
  double coefficient = 0;  ///< the power for one unit of flow, in the river's units
};

/// Power from a table of turbine flow and head: P = table(flow, head).
struct PowerTable {
  GivenSurface<Concave> table{};  ///< power against flow, in blocks of equal head
};

/// Power from physics: P = the weight of water x efficiency x flow x head. The plant needs a finite
/// `max_flow`.
struct PowerFormula {
  double efficiency = 1;  ///< the share of the water's power that is generated
  SlotOptions options{};  ///< how the power slot is linearized
};

/// A linear limit on power: constant + turbine x flow + storage x avg(storage) + spill x spill.
struct Plane {
  double constant = 0;  ///< the power where flow, storage and spill are zero
  double turbine = 0;   ///< the power for one unit of turbine flow
  double storage = 0;   ///< the power for one unit of the step's mean storage
  double spill = 0;     ///< the power for one unit of spill
};

/// Power as the least of some planes and the plant's capacity.
struct PowerSurface {
  std::vector<Plane> planes{};  ///< one or more
};

/// How planes are fitted to a plant's power table or formula, its pool and its tailwater.
struct PlaneOptions {
  int max_planes = 12;  ///< the most planes to use
  /// It takes no more planes once they are within this share of the largest power of the hull.
  double tolerance = 1e-3;
  Interval storage{};  ///< the storages to fit over, within the reservoir's limits
  /// The largest spill to fit over. By default, the turbines' largest flow.
  std::optional<double> max_spill{};
};

/// The planes that were fitted to a plant's power, and how far they are from it.
struct FittedPlanes {
  /// The planes, already scaled by `factor`. Their spill stands for all other outflow.
  std::vector<Plane> planes{};
  double factor = 1;     ///< what the concave hull was multiplied by to fit the true power
  double max_error = 0;  ///< the largest error over the fitted samples, in the unit of power
  double rms_error = 0;  ///< the root mean square of those errors
};

/// One of the four ways from turbine flow to power. `std::monostate` means that none is given.
using PowerMethod =
    std::variant<std::monostate, PowerCoefficient, PowerTable, PowerFormula, PowerSurface>;

}  // namespace headrace::hydro

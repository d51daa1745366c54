/// The four ways from turbine flow to power.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

/// P = coefficient x flow
struct PowerCoefficient {
  double coefficient = 0;
};

/// P = table(flow, head)
struct PowerTable {
  GivenSurface<Concave> table{};
};

/// P = the weight of water x efficiency x flow x head
struct PowerFormula {
  double efficiency = 1;
  SlotOptions options{};
};

/// constant + turbine x flow + storage x avg(storage) + spill x spill
struct Plane {
  double constant = 0;
  double turbine = 0;
  double storage = 0;
  double spill = 0;
};

/// P = the least of the planes and the plant's capacity
struct PowerSurface {
  std::vector<Plane> planes{};
};

/// How planes are fitted to a plant's power table or formula, its pool and its tailwater.
struct PlaneOptions {
  int max_planes = 12;
  /// It takes no more planes once they are within this share of the largest power of the hull.
  double tolerance = 1e-3;
  Interval storage{};                 ///< where to fit, within the reservoir's limits
  std::optional<double> max_spill{};  ///< how far to fit. By default, the turbines' largest flow
};

/// The errors are in the unit of power, over all that was fitted.
struct FittedPlanes {
  std::vector<Plane> planes{};  ///< with the factor in them. Their spill is all other outflow
  double factor = 1;            ///< by which the concave hull was scaled
  double max_error = 0;
  double rms_error = 0;
};

/// The first alternative is "none given".
using PowerMethod =
    std::variant<std::monostate, PowerCoefficient, PowerTable, PowerFormula, PowerSurface>;

}  // namespace headrace::hydro

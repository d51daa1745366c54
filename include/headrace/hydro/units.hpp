/// The units in which a river is written.
#pragma once

#include <string>

#include <headrace/core/units.hpp>

namespace headrace::hydro {

/// One unit of measure.
struct Unit {
  std::string name{};  ///< what messages and reports call it
  double size = 1;     ///< its size in SI, such as 0.3048 for a foot
};

/// The units of a river's numbers. By default m, km2, hm3, m3/s and MW. Energy is power times
/// hours.
struct Units {
  Unit length{"m", units::metre};               ///< the unit of elevations, heads and depths
  Unit area{"km2", 1e6 * units::square_metre};  ///< the unit of a reservoir's surface
  Unit volume{"hm3", units::cubic_hectometre};  ///< the unit of storage
  Unit flow{"m3/s", units::cms};                ///< the unit of inflow, outflow and turbine flow
  Unit power{"MW", units::megawatt};            ///< the unit of generation and pumping

  /// Returns m, m2, m3, m3/s and MW.
  [[nodiscard]] static Units si() {
    return {.area = {"m2", units::square_metre}, .volume = {"m3", units::cubic_metre}};
  }

  /// Returns ft, acres, acre-ft, cfs and MW.
  [[nodiscard]] static Units us() {
    return {{"ft", units::foot},
            {"acres", units::acre},
            {"acre-ft", units::acre_foot},
            {"cfs", units::cfs}};
  }

  /// The volume that one unit of flow carries in the given time.
  [[nodiscard]] double volume_per_flow(double seconds) const {
    return flow.size * seconds / volume.size;
  }

  /// The volume of one unit of depth over one unit of area.
  [[nodiscard]] double volume_per_depth() const { return length.size * area.size / volume.size; }

  /// The power in one unit of flow that falls by one unit of length, with no loss.
  [[nodiscard]] double power_per_flow_and_head() const {
    return units::water_weight * flow.size * length.size / power.size;
  }
};

}  // namespace headrace::hydro

/// How large a problem's numbers are.
#pragma once

#include <cmath>

namespace headrace::lp::detail {

/// The binary exponents of the smallest and largest of some finite numbers other than zero.
struct ExponentRange {
  int least = 1024;
  int most = -1024;

  [[nodiscard]] bool within(ExponentRange allowed) const {
    return least >= allowed.least && most <= allowed.most;
  }
  [[nodiscard]] bool resembles(ExponentRange other) const {
    constexpr int most_drift = 8;  // powers of two
    return std::abs(least - other.least) <= most_drift && std::abs(most - other.most) <= most_drift;
  }
};

/// The exponent of the largest double, for a side that is left open.
inline constexpr int any_exponent = 1023;

struct Magnitudes {
  ExponentRange costs{};
  ExponentRange bounds{};
  ExponentRange entries{};
  bool clean = false;  ///< there is nothing for `normalize` to do

  /// Whether solvers' absolute tolerances, near 1e-7, suit these numbers as they are.
  [[nodiscard]] bool well_scaled() const {
    constexpr ExponentRange good_entries{-10, 10};
    constexpr ExponentRange good_bounds{-10, 23};
    constexpr ExponentRange good_costs{-10, 20};
    return entries.within(good_entries) && bounds.within(good_bounds) && costs.within(good_costs);
  }
};

}  // namespace headrace::lp::detail

/// How large a problem's numbers are.
#pragma once

#include <cmath>

namespace headrace::lp::detail {

/// The binary exponents of the smallest and largest of some finite numbers other than zero.
struct ExponentRange {
  int least = 1024;
  int most = -1024;

  [[nodiscard]] bool within(int low, int high) const { return least >= low && most <= high; }
  [[nodiscard]] bool resembles(ExponentRange other) const {
    return std::abs(least - other.least) <= 8 && std::abs(most - other.most) <= 8;
  }
};

struct Magnitudes {
  ExponentRange costs{};
  ExponentRange bounds{};
  ExponentRange entries{};
  bool clean = false;  ///< there is nothing for `normalize` to do

  /// Whether solvers' absolute tolerances, near 1e-7, suit these numbers as they are.
  [[nodiscard]] bool well_scaled() const {
    return entries.within(-10, 10) && bounds.within(-10, 23) && costs.within(-10, 20);
  }
};

}  // namespace headrace::lp::detail

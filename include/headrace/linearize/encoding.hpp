/// The ways to keep the pieces of a curve in order with binaries, where it bends against the
/// pressure. They are those compared by Vielma, Ahmed and Nemhauser (2010).
#pragma once

#include <cstdint>
#include <string_view>

#include <headrace/lp/problem.hpp>

namespace headrace {

/// How `Exact` keeps pieces in order. Below, n is the number of joints at which a curve bends
/// against the pressure.
enum class Encoding : std::uint8_t {
  incremental,         ///< n binaries: whether each joint is passed
  convex_combination,  ///< n + 1 binaries: which stretch holds the weights
  logarithmic,         ///< log2(n + 1) binaries, rounded up: that stretch's Gray code
};

/// The name of an encoding, spelled as its enumerator is.
[[nodiscard]] constexpr std::string_view to_string(Encoding encoding) {
  if (encoding == Encoding::incremental) return "incremental";
  return encoding == Encoding::logarithmic ? "logarithmic" : "convex_combination";
}

}  // namespace headrace

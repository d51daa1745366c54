/// Floating-point rules that the whole library shares.
#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <string>
#include <string_view>

namespace headrace {

/// The absence of a bound.
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A plain number: what may stand as a coefficient or a constant.
template <class T>
concept Number = std::integral<T> || std::floating_point<T>;

namespace detail {

/// Marks a value that is not known. Users cannot pass it: NaN is refused at every entrance.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

[[nodiscard]] inline bool is_known(double value) { return !std::isnan(value); }

/// `a + b`, but exactly zero where only rounding error is left, as in 0.3 - 0.1 - 0.2.
[[nodiscard]] inline double add_cancelling(double a, double b) {
  const double sum = a + b;
  return std::abs(sum) < 1e-14 * std::abs(a) ? 0.0 : sum;
}

/// A number and its unit as a message shows them, such as "175000 cfs".
[[nodiscard]] std::string show(double value, std::string_view unit = {}, int digits = 10);

}  // namespace detail
}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/number.ipp>
#endif

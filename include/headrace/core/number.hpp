/// Floating-point rules that the whole library shares.
#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <string>
#include <string_view>

#include <headrace/core/detail/requirements.hpp>

namespace headrace {

/// The absence of a bound.
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A plain number: what may stand as a coefficient or a constant.
template <class T>
concept Number = std::integral<T> || std::floating_point<T>;

namespace detail {

/// The share of a number that rounding may change in the course of a computation.
inline constexpr double rounding_share = 1e-12;
/// The same, for a single sum.
inline constexpr double cancellation_share = 1e-14;
/// Added to what may be zero before dividing by it.
inline constexpr double tiny = 1e-300;
/// A 95% confidence interval reaches this many standard deviations to each side.
inline constexpr double deviations_95 = 1.96;

/// Marks a value that is not known. Users cannot pass it: NaN is refused at every entrance.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

[[nodiscard]] inline bool is_known(double value) { return !std::isnan(value); }

/// `a + b`, but exactly zero where only rounding error is left, as in 0.3 - 0.1 - 0.2.
[[nodiscard]] inline double add_cancelling(double a, double b) {
  const double sum = a + b;
  return std::abs(sum) < cancellation_share * std::abs(a) ? 0.0 : sum;
}

/// A number and its unit as a message shows them, such as "175000 cfs".
[[nodiscard]] std::string show(double value, std::string_view unit = {}, int digits = 10);

}  // namespace detail
}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/number.ipp>
#endif

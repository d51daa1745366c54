/// A closed range of numbers.
#pragma once

#include <algorithm>
#include <cmath>

#include <headrace/core/number.hpp>

namespace headrace {

/// The numbers from `lower` to `upper`, ends included. By default, all of them.
struct Interval {
  double lower = -infinity;  ///< the least number in it, or minus infinity
  double upper = infinity;   ///< the greatest number in it, or infinity

  /// Whether it holds no number: `lower` is above `upper`, or an end is NaN.
  [[nodiscard]] constexpr bool empty() const { return !(lower <= upper); }
  /// The distance from `lower` to `upper`. It is negative if they are crossed.
  [[nodiscard]] constexpr double width() const { return upper - lower; }
  /// The point halfway between the ends, which must both be finite.
  [[nodiscard]] constexpr double middle() const { return lower + (upper - lower) / 2; }
  /// Whether `x` lies between the ends or on one. There is no tolerance, and NaN gives false.
  [[nodiscard]] constexpr bool contains(double x) const { return lower <= x && x <= upper; }
  /// Whether both ends of `other` lie within this interval.
  [[nodiscard]] constexpr bool contains(Interval other) const {
    return lower <= other.lower && other.upper <= upper;
  }
  /// The point of the interval that is nearest to `x`.
  [[nodiscard]] constexpr double clamp(double x) const {
    return (std::min)((std::max)(x, lower), upper);
  }

  /// Intervals are equal if both ends are exactly equal.
  friend constexpr bool operator==(Interval, Interval) = default;
};

/// The numbers that lie in both intervals. The result is `empty` if they do not meet.
[[nodiscard]] constexpr Interval intersection(Interval a, Interval b) {
  return {(std::max)(a.lower, b.lower), (std::min)(a.upper, b.upper)};
}

/// The smallest interval that holds both.
[[nodiscard]] constexpr Interval hull(Interval a, Interval b) {
  return {(std::min)(a.lower, b.lower), (std::max)(a.upper, b.upper)};
}

namespace detail {

/// The interval that `hull` leaves no trace of.
inline constexpr Interval nowhere{infinity, -infinity};

/// How far outside a finite interval a number may fall by rounding alone.
[[nodiscard]] inline double rounding_slack(Interval range) {
  return rounding_share * (std::max)(std::abs(range.lower), std::abs(range.upper));
}

/// A piece of `range` that is no wider than this would have a slope made of rounding error.
[[nodiscard]] inline double sliver_width(Interval range) {
  constexpr double roundings = 100;
  return roundings * rounding_slack(range);
}

/// Whether `x` lies in a finite interval, or misses it by rounding alone.
[[nodiscard]] inline bool nearly_contains(Interval range, double x) {
  const double slack = rounding_slack(range);
  return range.lower - slack <= x && x <= range.upper + slack;
}

/// The values of `a + factor * b`, for an `a` in `sum` and a `b` in `part`. `factor` is not zero.
[[nodiscard]] constexpr Interval add_scaled(Interval sum, double factor, Interval part) {
  const double a = factor * part.lower;
  const double b = factor * part.upper;
  return {sum.lower + (std::min)(a, b), sum.upper + (std::max)(a, b)};
}

/// The difference that rounding alone explains between values of a table that spans `heights`.
[[nodiscard]] inline double noise(Interval heights) {
  constexpr double share = 1e-9;
  return share * heights.width() + rounding_slack(heights);
}

}  // namespace detail
}  // namespace headrace

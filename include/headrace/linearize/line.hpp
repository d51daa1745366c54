/// The two-point line of a curve.
#pragma once

#include <string_view>

#include <headrace/linearize/method.hpp>
#include <headrace/table/curve.hpp>

namespace headrace {

namespace detail {

[[nodiscard]] Line line_through(double x, double y, double slope);

[[nodiscard]] Line secant(const Polyline& f, Interval points);

void check_line_points(std::string_view name, Interval points, Interval domain);

}  // namespace detail

/// The chord of a curve through two of its points.
///
/// Between them it lies below a concave curve and above a convex one; outside them, the reverse.
/// @throws Error unless both points lie in the curve's domain, and `points.lower` is below
/// `points.upper`.
template <Convexity Tag>
[[nodiscard]] Line secant(const Curve<Tag>& curve, Interval points) {
  detail::check_line_points(curve.name(), points, detail::Access::table(curve)->x_domain());
  return detail::secant(detail::Access::table(curve)->section(0), points);
}

namespace methods {

/// The method that uses the chord through `points.line`, or else through the ends of the operating
/// range.
struct Line {
  static constexpr std::string_view name = "line";  ///< what explanations call the method

  /// Always true: a line is valid in an LP for any shape and pressure.
  [[nodiscard]] static constexpr bool admits(Shape /*shape*/, Pressure /*pressure*/) {
    return true;
  }

  /// Returns the chord of `f`. If its two points coincide, it returns a tangent.
  [[nodiscard]] static Approximant approximate(const Section& f) {
    const Interval ends = f.points.line.value_or(f.range);
    const double at = ends.width() > 0 ? ends.lower : f.points.tangent.value_or(ends.lower);
    const double slope = ends.width() > 0
                             ? detail::add_cancelling(f(ends.upper), -f(at)) / ends.width()
                             : f.slope(at);
    return {.line = detail::line_through(at, f(at), slope), .meets = ends};
  }
};

}  // namespace methods

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/linearize/detail/line.ipp>
#endif

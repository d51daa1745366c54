/// A straight line, and the two-point line of a curve.
#pragma once

#include <string_view>

#include <headrace/table/curve.hpp>

namespace headrace {

struct Line {
  double intercept = 0;
  double slope = 0;

  [[nodiscard]] constexpr double operator()(double x) const { return intercept + slope * x; }
};

namespace detail {

[[nodiscard]] Line line_through(double x, double y, double slope);

[[nodiscard]] Line secant(const Polyline& f, Interval points);

void check_line_points(std::string_view name, Interval points, Interval domain);

}  // namespace detail

/// The chord of a curve through two of its points.
///
/// Between them it lies below a concave curve and above a convex one; outside them, the reverse.
template <Convexity Tag>
[[nodiscard]] Line secant(const Curve<Tag>& curve, Interval points) {
  detail::check_line_points(curve.name(), points, detail::Access::table(curve)->x_domain());
  return detail::secant(detail::Access::table(curve)->section(0), points);
}

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/linearize/detail/line.ipp>
#endif

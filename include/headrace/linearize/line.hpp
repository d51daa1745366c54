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

[[nodiscard]] inline Line line_through(double x, double y, double slope) {
  return {add_cancelling(y, -slope * x), slope};
}

[[nodiscard]] inline Line secant(const Polyline& f, Interval points) {
  const double first = f(points.lower);
  return line_through(points.lower, first,
                      add_cancelling(f(points.upper), -first) / points.width());
}

inline void check_line_points(std::string_view name, Interval points, Interval domain) {
  check_within(name, "the first line point", points.lower, domain);
  check_within(name, "the second line point", points.upper, domain);
  if (!(points.lower < points.upper)) {
    fail("{}: the line points are {} and {}. Give two different points, the lower one first.", name,
         points.lower, points.upper);
  }
}

}  // namespace detail

/// The chord of a curve through two of its points.
///
/// Between them it lies below a concave curve and above a convex one; outside them, the reverse.
template <Convexity Tag>
[[nodiscard]] Line secant(const Curve<Tag>& curve, Interval points) {
  detail::check_line_points(curve.name(), points, curve.data()->x_domain());
  return detail::secant(curve.data()->section(0), points);
}

}  // namespace headrace

/// The definitions of `linearize/line.hpp`.
#pragma once

#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/linearize/line.hpp>

namespace headrace::detail {

HEADRACE_INLINE Line line_through(double x, double y, double slope) {
  return {add_cancelling(y, -slope * x), slope};
}

HEADRACE_INLINE Line secant(const Polyline& f, Interval points) {
  const double first = f(points.lower);
  return line_through(points.lower, first,
                      add_cancelling(f(points.upper), -first) / points.width());
}

HEADRACE_INLINE void check_line_points(std::string_view name, Interval points, Interval domain) {
  check_within(name, "the first line point", points.lower, domain);
  check_within(name, "the second line point", points.upper, domain);
  if (!(points.lower < points.upper)) {
    fail("{}: the line points are {} and {}. Give two different points, the lower one first.", name,
         points.lower, points.upper);
  }
}

}  // namespace headrace::detail

/// The tangent of a curve: f(a) + f'(a) (x - a).
#pragma once

#include <headrace/linearize/line.hpp>

namespace headrace {

/// The line that touches a curve at `x`. At a table point it has the mean of the two slopes.
///
/// It lies above a concave curve and below a convex one, so it can show power at zero flow.
template <Convexity Tag>
[[nodiscard]] Line tangent(const Curve<Tag>& curve, double x) {
  return detail::line_through(x, curve(x), curve.slope(x));
}

}  // namespace headrace

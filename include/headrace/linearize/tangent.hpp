/// The tangent of a curve: f(a) + f'(a) (x - a).
#pragma once

#include <string_view>

#include <headrace/linearize/line.hpp>

namespace headrace {

/// The line that touches a curve at `x`. At a table point it has the mean of the two slopes.
///
/// It lies above a concave curve and below a convex one, so it can show power at zero flow.
/// @throws Error if `x` is not finite, or is outside the curve's domain.
template <Convexity Tag>
[[nodiscard]] Line tangent(const Curve<Tag>& curve, double x) {
  return detail::line_through(x, curve(x), curve.slope(x));
}

namespace methods {

/// The method that uses the tangent at `points.tangent`, or else at the middle of the operating
/// range.
struct Tangent {
  static constexpr std::string_view name = "tangent";  ///< what explanations call the method

  /// Always true: a tangent is valid in an LP for any shape and pressure.
  [[nodiscard]] static constexpr bool admits(Shape /*shape*/, Pressure /*pressure*/) {
    return true;
  }

  /// Turns down a function through the origin, where a tangent would give power at no flow, unless
  /// the user gave the tangent's point.
  [[nodiscard]] static bool suits(const Section& f) {
    return f.points.tangent || !f.through_origin;
  }

  /// Returns the tangent of `f`, and the point at which it touches.
  [[nodiscard]] static Approximant approximate(const Section& f) {
    const double at = f.points.tangent.value_or(f.range.middle());
    return {.line = detail::line_through(at, f(at), f.slope(at)), .meets = Interval{at, at}};
  }
};

}  // namespace methods

}  // namespace headrace

/// The piecewise form of a curve.
///
///     x = x0 + sum of d_i,   f = f(x0) + sum of m_i d_i,   0 <= d_i <= the width of piece i
///
/// Nothing in it says that the pieces fill in order. Only the pressure of `strategy.hpp` does.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include <headrace/linearize/line.hpp>
#include <headrace/linearize/strategy.hpp>
#include <headrace/table/curve.hpp>

namespace headrace {
namespace detail {

void check_piece_points(std::string_view name, const std::vector<double>& points, Interval domain);

/// The fewest points of a concave or convex `f` whose chords stay within `tolerance` of it.
///
/// A longer chord of such a curve never has a smaller error, so going as far as possible each time
/// is optimal. The worst point moves one way as the chord grows, so this takes linear time.
[[nodiscard]] Polyline thin(const Polyline& f, double tolerance);

}  // namespace detail

/// The curve through `curve` at the given rising points. Past the outer ones its end pieces go on.
/// @throws Error unless there are two or more points, strictly rising and within the curve's
/// domain.
template <Convexity Tag>
[[nodiscard]] Curve<Tag> piecewise(const Curve<Tag>& curve, const std::vector<double>& points) {
  detail::check_piece_points(curve.name(), points, detail::Access::table(curve)->x_domain());
  detail::Polyline f = detail::sample(detail::Access::table(curve)->section(0), points);
  return {std::move(f.x), std::move(f.y), {Beyond::extend, curve.name()}};
}

namespace methods {

/// The method that uses pieces through `points.piecewise`, or else through the fewest points that
/// stay within `max_error`.
struct Piecewise {
  static constexpr std::string_view name = "piecewise";  ///< what explanations call the method

  /// Whether pieces would fill in order: the shape is linear, concave and pushed up, or convex and
  /// pushed down.
  [[nodiscard]] static constexpr bool admits(Shape shape, Pressure pressure) {
    return strategy(shape, pressure) != Strategy::line_or_tangent;
  }

  /// Returns the pieces for `f`, whose shape and pressure must be ones that it admits.
  [[nodiscard]] static Approximant approximate(const Section& f);
};

}  // namespace methods

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/linearize/detail/piecewise.ipp>
#endif

/// The piecewise form of a curve.
///
///     x = x0 + sum of d_i,   f = f(x0) + sum of m_i d_i,   0 <= d_i <= the width of piece i
///
/// Nothing in it says that the pieces fill in order. Only the pressure of `strategy.hpp` does.
#pragma once

#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/table/curve.hpp>

namespace headrace {
namespace detail {

inline void check_piece_points(std::string_view name, const std::vector<double>& points,
                               Interval domain) {
  if (points.size() < 2) fail("{}: {} piecewise point(s). Give at least two.", name, points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    check_within(name, fmt::format("piecewise point {}", i + 1), points[i], domain);
    if (i > 0 && points[i] <= points[i - 1]) {
      fail("{}: piecewise point {} is {}, after {}. Give distinct points in rising order.", name,
           i + 1, points[i], points[i - 1]);
    }
  }
}

/// The fewest points of a concave or convex `f` whose chords stay within `tolerance` of it.
///
/// A longer chord of such a curve never has a smaller error, so going as far as possible each time
/// is optimal. The worst point moves one way as the chord grows, so this takes linear time.
[[nodiscard]] inline Polyline thin(const Polyline& f, double tolerance) {
  Polyline kept{{f.x[0]}, {f.y[0]}};
  int worst = 0;
  for (int from = 0, to = 2; to < f.size(); ++to) {
    const double slope = (f.y[to] - f.y[from]) / (f.x[to] - f.x[from]);
    const auto gap = [&](int i) {
      return std::abs(f.y[i] - f.y[from] - slope * (f.x[i] - f.x[from]));
    };
    while (worst + 1 < to && gap(worst + 1) >= gap(worst)) ++worst;
    if (gap(worst) > tolerance) {
      from = worst = to - 1;
      kept.add(f.x[from], f.y[from]);
    }
  }
  kept.add(f.x.back(), f.y.back());
  return kept;
}

}  // namespace detail

/// The curve through `curve` at the given rising points. Past the outer ones its end pieces go on.
template <Convexity Tag>
[[nodiscard]] Curve<Tag> piecewise(const Curve<Tag>& curve, const std::vector<double>& points) {
  detail::check_piece_points(curve.name(), points, curve.data()->x_domain());
  detail::Polyline f = detail::sample(curve.data()->section(0), points);
  return {std::move(f.x), std::move(f.y), {Beyond::extend, curve.name()}};
}

}  // namespace headrace

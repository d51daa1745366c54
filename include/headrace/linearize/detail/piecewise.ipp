/// The definitions of `linearize/piecewise.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/linearize/piecewise.hpp>

namespace headrace::detail {

HEADRACE_INLINE void check_piece_points(std::string_view name, const std::vector<double>& points,
                                        Interval domain) {
  if (points.size() < 2) fail("{}: {} piecewise point(s). Give at least two.", name, points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    check_within(name, formatted("piecewise point {}", i + 1), points[i], domain);
    if (i > 0 && points[i] <= points[i - 1]) {
      fail("{}: piecewise point {} is {}, after {}. Give distinct points in rising order.", name,
           i + 1, points[i], points[i - 1]);
    }
  }
}

HEADRACE_INLINE Polyline thin(const Polyline& f, double tolerance) {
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

}  // namespace headrace::detail

namespace headrace::methods {

HEADRACE_INLINE Approximant Piecewise::approximate(const Section& f) {
  const bool automatic = f.points.piecewise.empty();
  detail::Polyline points = automatic ? detail::Polyline{f.x, f.y} : detail::Polyline{};
  for (const double at : f.points.piecewise) points.add(at, f(at));
  // The envelope keeps the slopes in order where the table has its shape only within a tolerance.
  const detail::Polyline ordered = detail::envelope(points, f.shape);
  detail::Polyline kept = detail::thin(
      ordered, (automatic ? f.max_error : 0) + detail::LocalNoise{ordered}.least() / 2);
  return {.x = std::move(kept.x), .y = std::move(kept.y)};
}

}  // namespace headrace::methods

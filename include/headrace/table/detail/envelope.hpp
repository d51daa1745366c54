/// Envelopes, and how far a polyline is from having a shape.
#pragma once

#include <algorithm>
#include <cmath>

#include <headrace/core/convexity.hpp>
#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

/// The lowest concave polyline above `f`, the highest convex one below it, or the chord between
/// its ends. Every polyline is its own nonconvex envelope.
[[nodiscard]] inline Polyline envelope(const Polyline& f, Shape shape) {
  if (shape == Shape::nonconvex) return f;
  if (shape == Shape::linear) return {{f.x.front(), f.x.back()}, {f.y.front(), f.y.back()}};
  const double sign = shape == Shape::concave ? 1 : -1;
  Polyline kept;
  for (int i = 0; i < f.size(); ++i) {
    while (kept.size() >= 2) {
      const double next = (f.y[i] - kept.y.back()) / (f.x[i] - kept.x.back());
      if (sign * (kept.slope(kept.segments() - 1) - next) > 0) break;
      kept.x.pop_back();
      kept.y.pop_back();
    }
    kept.add(f.x[i], f.y[i]);
  }
  return kept;
}

/// The difference in y that rounding alone explains.
[[nodiscard]] inline double noise(const Polyline& f) {
  const Interval heights = f.heights();
  return 1e-9 * heights.width() + rounding_slack(heights);
}

/// Where a polyline strays from its envelope.
struct Violation {
  double size = 0;     ///< the largest distance
  double at = 0;       ///< the x of that point
  bool above = false;  ///< whether that point lies above the envelope
  int points = 0;      ///< how many points stray by more than the tolerance
};

[[nodiscard]] inline Violation violation(const Polyline& f, Shape shape, double tolerance) {
  const Polyline ideal = envelope(f, shape);
  const double allowed = tolerance + noise(f);
  Violation worst;
  for (int i = 0; i < f.size(); ++i) {
    const double gap = f.y[i] - ideal(f.x[i]);
    if (std::abs(gap) > allowed) ++worst.points;
    if (std::abs(gap) > worst.size) worst = {std::abs(gap), f.x[i], gap > 0, worst.points};
  }
  return worst;
}

/// The shape of `outer(inner(x))`, as far as the rules of composition prove it.
[[nodiscard]] constexpr Shape composed_shape(Shape outer, Trend outer_trend, Shape inner) {
  if (inner == Shape::linear) return outer;
  if (outer_trend == Trend::turning) return Shape::nonconvex;
  const Shape passed_on = outer_trend == Trend::rising ? inner : opposite(inner);
  return outer == Shape::linear || outer == passed_on ? passed_on : Shape::nonconvex;
}

}  // namespace headrace::detail

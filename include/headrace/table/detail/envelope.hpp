/// Envelopes, and how far a polyline is from having a shape.
#pragma once

#include <headrace/core/convexity.hpp>
#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

/// The lowest concave polyline above `f`, the highest convex one below it, or the chord between
/// its ends. Every polyline is its own nonconvex envelope.
[[nodiscard]] Polyline envelope(const Polyline& f, Shape shape);

/// The difference in y that rounding alone explains.
[[nodiscard]] inline double noise(const Polyline& f) { return noise(f.heights()); }

/// Where a polyline strays from its envelope.
struct Violation {
  double size = 0;     ///< the largest distance
  double at = 0;       ///< the x of that point
  bool above = false;  ///< whether that point lies above the envelope
  int points = 0;      ///< how many points stray by more than the tolerance
};

[[nodiscard]] Violation violation(const Polyline& f, Shape shape, double tolerance);

/// The shape of `outer(inner(x))`, as far as the rules of composition prove it.
[[nodiscard]] constexpr Shape composed_shape(Shape outer, Trend outer_trend, Shape inner) {
  if (inner == Shape::linear) return outer;
  if (outer_trend == Trend::turning) return Shape::nonconvex;
  const Shape passed_on = outer_trend == Trend::rising ? inner : opposite(inner);
  return outer == Shape::linear || outer == passed_on ? passed_on : Shape::nonconvex;
}

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/envelope.ipp>
#endif

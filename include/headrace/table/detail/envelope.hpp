/// Envelopes, and how far a polyline is from having a shape.
#pragma once

#include <algorithm>

#include <headrace/core/convexity.hpp>
#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

/// The lowest concave polyline above `f`, the highest convex one below it, or the chord between
/// its ends. Every polyline is its own nonconvex envelope.
[[nodiscard]] Polyline envelope(const Polyline& f, Shape shape);

/// The difference in y that rounding alone explains.
[[nodiscard]] inline double noise(const Polyline& f) { return noise(f.heights()); }

/// The same at each point, where a far end has no say in what counts as a bend elsewhere.
///
/// A bound of 1e9 on an extended table, or a last row at 1e9, makes it so high that a share of its
/// height is more than all its other rows span.
class LocalNoise {
 public:
  explicit LocalNoise(const Polyline& f);

  /// Where the polyline has the value `y`.
  [[nodiscard]] double operator()(double y) const {
    return (std::min)(whole_, noise(hull(core_, {y, y})));
  }

  [[nodiscard]] Interval core() const { return core_; }
  [[nodiscard]] double least() const { return noise(core_); }

 private:
  double whole_;
  Interval core_;  ///< the heights without those of the segments that dwarf the rest
};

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

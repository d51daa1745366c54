/// The definitions of `table/detail/envelope.hpp`.
#pragma once

#include <cmath>

#include <headrace/core/detail/inline.hpp>
#include <headrace/table/detail/envelope.hpp>

namespace headrace::detail {

HEADRACE_INLINE Polyline envelope(const Polyline& f, Shape shape) {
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

HEADRACE_INLINE Violation violation(const Polyline& f, Shape shape, double tolerance) {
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

}  // namespace headrace::detail

/// The definitions of `table/detail/envelope.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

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

HEADRACE_INLINE LocalNoise::LocalNoise(const Polyline& f) : whole_{noise(f)}, core_{nowhere} {
  constexpr double dwarfing = 1e3;  // times the width of all the segments that are narrower
  std::vector<double> widths(f.segments());
  for (int i = 0; i < f.segments(); ++i) widths[i] = f.x[i + 1] - f.x[i];
  std::sort(widths.begin(), widths.end());
  // Only the two widest can be ends.
  double rest =
      std::accumulate(widths.begin(), widths.end() - (std::min)(f.segments() - 1, 2), 0.0);
  double widest = infinity;
  for (int k = (std::max)(1, f.segments() - 2); k < f.segments() && std::isinf(widest);
       rest += widths[k++]) {
    if (widths[k] > dwarfing * rest) widest = widths[k];
  }
  for (int i = 0; i < f.segments(); ++i) {
    if (f.x[i + 1] - f.x[i] < widest)
      core_ = hull(core_, hull({f.y[i], f.y[i]}, {f.y[i + 1], f.y[i + 1]}));
  }
}

HEADRACE_INLINE Violation violation(const Polyline& f, Shape shape, double tolerance) {
  const Polyline ideal = envelope(f, shape);
  const LocalNoise rounding{f};
  Violation worst;
  for (int i = 0; i < f.size(); ++i) {
    const double gap = f.y[i] - ideal(f.x[i]);
    if (std::abs(gap) > tolerance + rounding(f.y[i]) + ideal.rounding_at(f.x[i])) ++worst.points;
    if (std::abs(gap) > worst.size) worst = {std::abs(gap), f.x[i], gap > 0, worst.points};
  }
  return worst;
}

}  // namespace headrace::detail

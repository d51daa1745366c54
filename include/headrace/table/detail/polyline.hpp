/// The geometry under every table: points joined by straight lines.
///
/// A polyline is defined for every x. Beyond its ends it follows its end segments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include <headrace/core/interval.hpp>

namespace headrace::detail {

/// Which way a function runs. A flat one counts as rising.
enum class Trend : std::uint8_t { rising, falling, turning };

struct Polyline {
  std::vector<double> x{};  ///< two or more, strictly rising
  std::vector<double> y{};

  [[nodiscard]] int size() const { return static_cast<int>(x.size()); }
  [[nodiscard]] int segments() const { return size() - 1; }
  [[nodiscard]] Interval span() const { return {x.front(), x.back()}; }
  [[nodiscard]] double slope(int i) const { return (y[i + 1] - y[i]) / (x[i + 1] - x[i]); }

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }

  /// The segment that gives the value at `at`.
  [[nodiscard]] int segment(double at) const {
    return static_cast<int>(std::upper_bound(x.begin() + 1, x.end() - 1, at) - x.begin()) - 1;
  }

  [[nodiscard]] double operator()(double at) const {
    const int i = segment(at);
    const int from = at >= x[i + 1] ? i + 1 : i;
    const double rise = slope(i);
    return rise == 0 && is_known(at) ? y[from] : y[from] + rise * (at - x[from]);
  }

  /// About how far the value at `at` may be off, as it is reached from one end of its segment.
  [[nodiscard]] double rounding_at(double at) const {
    return cancellation_share * std::abs(y[segment(at)]);
  }

  /// The derivative. At an inner point, the mean of the slopes on its two sides.
  [[nodiscard]] double slope_at(double at) const {
    const int i = segment(at);
    return i > 0 && at == x[i] ? (slope(i - 1) + slope(i)) / 2 : slope(i);
  }

  /// The smallest and the largest y of the points.
  [[nodiscard]] Interval heights() const;

  [[nodiscard]] Trend trend() const;

  /// The same function over `range`, with no points outside it. On an open side the end segment
  /// stays. A range of one point gives the tangent there.
  [[nodiscard]] Polyline clip(Interval range) const;

  /// The values that the function takes over `range`.
  [[nodiscard]] Interval image(Interval range) const;
};

/// The polyline through `f` at the given rising points.
[[nodiscard]] Polyline sample(const Polyline& f, const std::vector<double>& points);

/// `outer(inner(x))`, exactly, for every x.
[[nodiscard]] Polyline compose(const Polyline& outer, const Polyline& inner);

/// The least and the most of `g` minus `f` over the span of `f`, exactly.
[[nodiscard]] Interval difference(const Polyline& g, const Polyline& f);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/polyline.ipp>
#endif

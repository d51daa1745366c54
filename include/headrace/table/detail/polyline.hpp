/// The geometry under every table: points joined by straight lines.
///
/// A polyline is defined for every x. Beyond its ends it follows its end segments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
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

  /// The derivative. At an inner point, the mean of the slopes on its two sides.
  [[nodiscard]] double slope_at(double at) const {
    const int i = segment(at);
    return i > 0 && at == x[i] ? (slope(i - 1) + slope(i)) / 2 : slope(i);
  }

  /// The smallest and the largest y of the points.
  [[nodiscard]] Interval heights() const {
    const auto [low, high] = std::minmax_element(y.begin(), y.end());
    return {*low, *high};
  }

  [[nodiscard]] Trend trend() const {
    if (std::is_sorted(y.begin(), y.end())) return Trend::rising;
    return std::is_sorted(y.rbegin(), y.rend()) ? Trend::falling : Trend::turning;
  }

  /// The same function over `range`, with no points outside it. On an open side the end segment
  /// stays. A range of one point gives the tangent there.
  [[nodiscard]] Polyline clip(Interval range) const {
    const double width = span().width();
    Interval ends = range;
    if (std::isinf(range.lower))
      ends.lower = range.upper > x.front() ? x.front() : range.upper - width;
    if (std::isinf(range.upper))
      ends.upper = range.lower < x.back() ? x.back() : range.lower + width;

    Polyline part;
    part.add(ends.lower, (*this)(ends.lower));
    // A sliver of a segment would have a slope made of rounding error.
    const double sliver = 100 * rounding_slack(ends);
    if (ends.width() <= sliver) {
      const double step = std::max(width, std::abs(ends.lower));
      part.add(ends.lower + step, part.y[0] + step * slope_at(ends.lower));
      return part;
    }
    for (int i = segment(ends.lower); i < size() && x[i] < ends.upper - sliver; ++i) {
      if (x[i] > ends.lower + sliver) part.add(x[i], y[i]);
    }
    part.add(ends.upper, (*this)(ends.upper));
    return part;
  }

  /// The values that the function takes over `range`.
  [[nodiscard]] Interval image(Interval range) const {
    const double first = (*this)(range.lower);
    const double last = (*this)(range.upper);
    Interval values{std::min(first, last), std::max(first, last)};
    for (int i = segment(range.lower); i < size() && x[i] < range.upper; ++i) {
      if (x[i] > range.lower) values = hull(values, {y[i], y[i]});
    }
    return values;
  }
};

/// The numbers in rising order, without those that differ by rounding alone.
[[nodiscard]] inline std::vector<double> distinct(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto same = [](double a, double b) { return b - a <= rounding_slack({a, b}); };
  values.erase(std::unique(values.begin(), values.end(), same), values.end());
  return values;
}

/// The numbers of both lists, in rising order.
[[nodiscard]] inline std::vector<double> merged(std::vector<double> a,
                                                const std::vector<double>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return distinct(std::move(a));
}

/// The polyline through `f` at the given rising points.
[[nodiscard]] inline Polyline sample(const Polyline& f, const std::vector<double>& points) {
  Polyline sampled;
  for (const double at : points) sampled.add(at, f(at));
  return sampled;
}

/// `outer(inner(x))`, exactly, for every x.
[[nodiscard]] inline Polyline compose(const Polyline& outer, const Polyline& inner) {
  std::vector<double> knots = inner.x;
  for (int i = 0; i < inner.segments(); ++i) {
    const double rise = inner.slope(i);
    if (rise == 0) continue;
    const double from = i == 0 ? -rise * infinity : inner.y[i];
    const double to = i == inner.segments() - 1 ? rise * infinity : inner.y[i + 1];
    for (int k = outer.segment(std::min(from, to)) + 1;
         k < outer.segments() && outer.x[k] < std::max(from, to); ++k) {
      knots.push_back(inner.x[i] + (outer.x[k] - inner.y[i]) / rise);
    }
  }
  knots = distinct(std::move(knots));
  // One point past the outermost bends carries the slopes with which the function goes on.
  const double width = knots.back() - knots.front();
  knots.insert(knots.begin(), knots.front() - width);
  knots.push_back(knots.back() + width);

  Polyline result;
  for (const double at : knots) result.add(at, outer(inner(at)));
  return result;
}

}  // namespace headrace::detail

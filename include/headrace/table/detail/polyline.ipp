/// The definitions of `table/detail/polyline.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

HEADRACE_INLINE Interval Polyline::heights() const {
  const auto [low, high] = std::minmax_element(y.begin(), y.end());
  return {*low, *high};
}

HEADRACE_INLINE Trend Polyline::trend() const {
  if (std::is_sorted(y.begin(), y.end())) return Trend::rising;
  return std::is_sorted(y.rbegin(), y.rend()) ? Trend::falling : Trend::turning;
}

HEADRACE_INLINE Polyline Polyline::clip(Interval range) const {
  const double width = span().width();
  Interval ends = range;
  if (std::isinf(range.lower))
    ends.lower = range.upper > x.front() ? x.front() : range.upper - width;
  if (std::isinf(range.upper)) ends.upper = range.lower < x.back() ? x.back() : range.lower + width;

  Polyline part;
  part.add(ends.lower, (*this)(ends.lower));
  if (ends.width() <= sliver_width(ends)) {
    const double step = (std::max)(width, std::abs(ends.lower));
    part.add(ends.lower + step, part.y[0] + step * slope_at(ends.lower));
    return part;
  }
  // A far end has no say in how near to the other a point may be.
  const auto sliver = [&](int i, double end) {
    const double beside =
        (std::min)(i > 0 ? x[i] - x[i - 1] : infinity, i < segments() ? x[i + 1] - x[i] : infinity);
    return (std::min)(sliver_width(ends), sliver_width({end, std::abs(x[i]) + beside}));
  };
  for (int i = segment(ends.lower); i < size() && x[i] < ends.upper - sliver(i, ends.upper); ++i) {
    if (x[i] > ends.lower + sliver(i, ends.lower)) part.add(x[i], y[i]);
  }
  part.add(ends.upper, (*this)(ends.upper));
  return part;
}

HEADRACE_INLINE Interval Polyline::image(Interval range) const {
  const double first = (*this)(range.lower);
  const double last = (*this)(range.upper);
  Interval values{(std::min)(first, last), (std::max)(first, last)};
  for (int i = segment(range.lower); i < size() && x[i] < range.upper; ++i) {
    if (x[i] > range.lower) values = hull(values, {y[i], y[i]});
  }
  return values;
}

HEADRACE_INLINE Polyline sample(const Polyline& f, const std::vector<double>& points) {
  Polyline sampled;
  for (const double at : points) sampled.add(at, f(at));
  return sampled;
}

HEADRACE_INLINE Polyline compose(const Polyline& outer, const Polyline& inner) {
  std::vector<double> knots = inner.x;
  for (int i = 0; i < inner.segments(); ++i) {
    const double rise = inner.slope(i);
    if (rise == 0) continue;
    const double from = i == 0 ? -rise * infinity : inner.y[i];
    const double to = i == inner.segments() - 1 ? rise * infinity : inner.y[i + 1];
    for (int k = outer.segment((std::min)(from, to)) + 1;
         k < outer.segments() && outer.x[k] < (std::max)(from, to); ++k) {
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

HEADRACE_INLINE Interval difference(const Polyline& g, const Polyline& f) {
  Interval range = nowhere;
  for (const std::vector<double>* points : {&f.x, &g.x}) {
    for (const double x : *points) {
      if (f.span().contains(x)) range = hull(range, {g(x) - f(x), g(x) - f(x)});
    }
  }
  return range;
}

}  // namespace headrace::detail

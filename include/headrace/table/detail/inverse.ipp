/// The definitions of `table/detail/inverse.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <headrace/table/detail/inverse.hpp>

namespace headrace::detail {

HEADRACE_INLINE Inverse::Inverse(const Polyline& f, Interval range)
    : f_{f.clip(range)}, range_{range}, slack_{rounding_slack(LocalNoise{f_}.core())} {
  Run run;
  for (int i = 0; i < f_.segments(); ++i) {
    const double rise = f_.y[i + 1] - f_.y[i];
    if (rise * run.sign < 0) {
      runs_.push_back(run);
      run = {.first = i};
    }
    if (rise != 0) run.sign = rise > 0 ? 1 : -1;
    run.last = i + 1;
  }
  if (run.sign == 0) run.sign = 1;
  runs_.push_back(run);
}

HEADRACE_INLINE void Inverse::find(const Band& levels, std::vector<Band>& found) const {
  found.clear();
  for (const Run& run : runs_) {
    const std::optional<Limit> from = entry(run, run.sign > 0 ? levels.lower : levels.upper);
    const std::optional<Limit> to = exit(run, run.sign > 0 ? levels.upper : levels.lower);
    if (!from || !to) continue;
    if (!found.empty() && found.back().upper.value >= from->value) {
      found.back().upper = *to;
    } else {
      found.push_back({*from, *to});
    }
  }
  if (found.size() > 1) {
    std::erase_if(found, [&](const Band& x) { return intersection(x.interval(), range_).empty(); });
  }
}

HEADRACE_INLINE int Inverse::count_below(const Run& run, double level) const {
  const auto begin = f_.y.begin() + run.first;
  const auto below = [&](double y) { return run.sign * y < level; };
  return static_cast<int>(std::partition_point(begin, f_.y.begin() + run.last + 1, below) - begin);
}

HEADRACE_INLINE std::optional<Limit> Inverse::crossing(const Run& run, int before,
                                                       Limit level) const {
  const int i = std::clamp(run.first + before - 1, 0, f_.segments() - 1);
  const double rise = f_.y[i + 1] - f_.y[i];
  if (i < run.first || i >= run.last || rise == 0) return std::nullopt;
  const double width = f_.x[i + 1] - f_.x[i];
  const double at = f_.x[i] + (level.value - f_.y[i]) * width / rise;
  const bool inside = before > 0 && run.first + before <= run.last;
  return Limit{inside ? std::clamp(at, f_.x[i], f_.x[i + 1]) : at, level.rate * width / rise};
}

HEADRACE_INLINE std::optional<Limit> Inverse::entry(const Run& run, Limit level) const {
  const int before = count_below(run, run.sign * level.value - slack_);
  const std::optional<Limit> met = crossing(run, before, level);
  if (met || before > 0) return met;
  return Limit{run.first == 0 ? -infinity : f_.x[run.first], 0};
}

HEADRACE_INLINE std::optional<Limit> Inverse::exit(const Run& run, Limit level) const {
  const int before = count_below(run, std::nextafter(run.sign * level.value + slack_, infinity));
  const std::optional<Limit> met = crossing(run, before, level);
  if (met || run.first + before <= run.last) return met;
  return Limit{run.last == f_.segments() ? infinity : f_.x[run.last], 0};
}

HEADRACE_INLINE std::vector<Interval> where(const Polyline& f, Interval range, Interval levels) {
  std::vector<Band> bands;
  Inverse{f, range}.find({{levels.lower}, {levels.upper}}, bands);
  std::vector<Interval> found;
  for (const Band& band : bands) {
    const Interval x = band.interval();
    const Interval inside{range.clamp(x.lower), range.clamp(x.upper)};
    if (!x.empty() && (x.contains(inside) || nearly_contains(range, x.clamp(inside.lower)))) {
      found.push_back(inside);
    }
  }
  return found;
}

}  // namespace headrace::detail

/// Where a polyline lies between two levels.
///
/// On a flat stretch the answer is the loosest bound. A polyline that turns may give several
/// intervals.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

/// One side of a constraint, with how fast it moves when the user's right-hand side does.
struct Limit {
  double value = 0;
  double rate = 1;
};

struct Band {
  Limit lower{-infinity};
  Limit upper{infinity};

  [[nodiscard]] Interval interval() const { return {lower.value, upper.value}; }
};

class Inverse {
 public:
  Inverse() = default;

  /// Inverts `f` for an x that stays within `range`.
  Inverse(const Polyline& f, Interval range)
      : f_{f.clip(range)}, range_{range}, slack_{rounding_slack(f_.heights())} {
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

  /// Fills `found` with the stretches of x, in rising order, where f(x) is within `levels`. Their
  /// ends may lie outside the range, where they cannot bind.
  void find(const Band& levels, std::vector<Band>& found) const {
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
      std::erase_if(found,
                    [&](const Band& x) { return intersection(x.interval(), range_).empty(); });
    }
  }

 private:
  /// Points `first` to `last`, over which `sign * y` never falls.
  struct Run {
    int first = 0;
    int last = 0;
    double sign = 0;
  };

  /// How many points of the run, counted from its start, have `sign * y` below `level`.
  [[nodiscard]] int count_below(const Run& run, double level) const {
    const auto begin = f_.y.begin() + run.first;
    const auto below = [&](double y) { return run.sign * y < level; };
    return static_cast<int>(std::partition_point(begin, f_.y.begin() + run.last + 1, below) -
                            begin);
  }

  /// Where the run meets `level`, given how many of its points come before that. None if it does
  /// not.
  [[nodiscard]] std::optional<Limit> crossing(const Run& run, int before, Limit level) const {
    const int i = std::clamp(run.first + before - 1, 0, f_.segments() - 1);
    const double rise = f_.y[i + 1] - f_.y[i];
    if (i < run.first || i >= run.last || rise == 0) return std::nullopt;
    const double width = f_.x[i + 1] - f_.x[i];
    const double at = f_.x[i] + (level.value - f_.y[i]) * width / rise;
    const bool inside = before > 0 && run.first + before <= run.last;
    return Limit{inside ? std::clamp(at, f_.x[i], f_.x[i + 1]) : at, level.rate * width / rise};
  }

  /// The first x of the run at which it has reached `level`.
  [[nodiscard]] std::optional<Limit> entry(const Run& run, Limit level) const {
    const int before = count_below(run, run.sign * level.value - slack_);
    const std::optional<Limit> met = crossing(run, before, level);
    if (met || before > 0) return met;
    return Limit{run.first == 0 ? -infinity : f_.x[run.first], 0};
  }

  /// The last x of the run at which it has not passed `level`.
  [[nodiscard]] std::optional<Limit> exit(const Run& run, Limit level) const {
    const int before = count_below(run, std::nextafter(run.sign * level.value + slack_, infinity));
    const std::optional<Limit> met = crossing(run, before, level);
    if (met || run.first + before <= run.last) return met;
    return Limit{run.last == f_.segments() ? infinity : f_.x[run.last], 0};
  }

  Polyline f_;
  Interval range_;
  double slack_ = 0;
  std::vector<Run> runs_;
};

}  // namespace headrace::detail

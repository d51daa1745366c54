/// Where a polyline lies between two levels.
///
/// On a flat stretch the answer is the loosest bound. A polyline that turns may give several
/// intervals.
#pragma once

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
  Inverse(const Polyline& f, Interval range);

  /// Fills `found` with the stretches of x, in rising order, where f(x) is within `levels`. Their
  /// ends may lie outside the range, where they cannot bind.
  void find(const Band& levels, std::vector<Band>& found) const;

 private:
  /// Points `first` to `last`, over which `sign * y` never falls.
  struct Run {
    int first = 0;
    int last = 0;
    double sign = 0;
  };

  /// How many points of the run, counted from its start, have `sign * y` below `level`.
  [[nodiscard]] int count_below(const Run& run, double level) const;

  /// Where the run meets `level`, given how many of its points come before that. None if it does
  /// not.
  [[nodiscard]] std::optional<Limit> crossing(const Run& run, int before, Limit level) const;

  /// The first x of the run at which it has reached `level`.
  [[nodiscard]] std::optional<Limit> entry(const Run& run, Limit level) const;

  /// The last x of the run at which it has not passed `level`.
  [[nodiscard]] std::optional<Limit> exit(const Run& run, Limit level) const;

  Polyline f_;
  Interval range_;
  double slack_ = 0;
  std::vector<Run> runs_;
};

/// The stretches of a table's x, within `range`, where `f` lies within `levels`.
[[nodiscard]] std::vector<Interval> where(const Polyline& f, Interval range, Interval levels);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/inverse.ipp>
#endif

/// How the values before a plan's first step are made from the plan before it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <headrace/core/number.hpp>
#include <headrace/core/timeline.hpp>
#include <headrace/model/arguments.hpp>

namespace headrace {

/// What a series' values at steps -1, -2 and so on stand for.
struct HistoryLayout {
  Carry carry = Carry::last;
  double seconds = 1;      ///< the length of each of those steps
  double span = infinity;  ///< the seconds before the plan that count in a mean
  /// If the series counts events, the rising ages that sort them, in seconds. See `set_events`.
  std::vector<double> ages{};
};

/// A weight on the value at a step.
struct StepShare {
  int step = 0;
  double weight = 1;
};

/// The first `count` values of a history that is laid out as `next`, the latest first, for a plan
/// that begins where step `last` of `timeline` ends. Each is a sum over steps of that timeline.
/// Steps before 0 are those of its own history, which is laid out as `own`.
[[nodiscard]] std::vector<std::vector<StepShare>> history_shares(const Timeline& timeline, int last,
                                                                 const HistoryLayout& own,
                                                                 const HistoryLayout& next,
                                                                 int count);

namespace detail {

/// A time that is a smaller share of a step is rounding.
inline constexpr double sliver_of_step = 1e-9;

/// The place in a history of an event of some age. It is past the end if the event is too old.
[[nodiscard]] inline std::size_t place_of_age(const std::vector<double>& ages, double age) {
  return std::upper_bound(ages.begin(), ages.end(), age * (1 + sliver_of_step)) - ages.begin();
}

}  // namespace detail

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/history.ipp>
#endif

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
  Carry carry = Carry::last;  ///< whether each value is that at its step's end, or the step's mean
  double seconds = 1;         ///< the length of each of those steps
  double span = infinity;     ///< the seconds before the plan that count in a mean
  /// For a series that counts events, the rising ages in seconds that sort them into steps. It is
  /// empty for any other. See `Model::set_events`.
  std::vector<double> ages{};
};

/// A weight on the value at a step.
struct StepShare {
  int step = 0;  ///< the step of the earlier plan. A negative one is in that plan's own history
  double weight = 1;  ///< what the value at that step is multiplied by
};

/// Says how to make the history of a plan that begins where step `last` of `timeline` ends.
///
/// It returns a weighted sum of steps of `timeline` for each of the `count` latest values of that
/// history, the latest first. `next` is the layout of the new history. Steps before 0 belong to the
/// earlier plan's own history, whose layout is `own`.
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

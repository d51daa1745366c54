/// The definitions of `model/history.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/model/history.hpp>

namespace headrace {

HEADRACE_INLINE std::vector<std::vector<StepShare>> history_shares(const Timeline& timeline,
                                                                   int last,
                                                                   const HistoryLayout& own,
                                                                   const HistoryLayout& next,
                                                                   int count) {
  std::vector<std::vector<StepShare>> all(count);
  double newer = 0;  // how long ago the step at hand ended
  if (!next.ages.empty()) {
    for (int t = last; -t <= std::ssize(own.ages); --t) {
      newer += t >= 0 ? timeline.seconds(t) : 0;
      // An event of the history counts as the youngest that it can be.
      const std::size_t k =
          detail::place_of_age(next.ages, newer + (t < -1 ? own.ages[-t - 2] : 0));
      if (k < (std::min)(all.size(), next.ages.size())) all[k].push_back({t});
    }
    return all;
  }
  const double sliver = detail::sliver_of_step * next.seconds;
  for (int t = last; newer < count * next.seconds - sliver; --t) {
    const Interval ago{newer, newer + (t >= 0 ? timeline.seconds(t) : own.seconds)};
    newer = ago.upper;
    for (auto k = static_cast<int>((ago.lower + sliver) / next.seconds);
         k < count && k * next.seconds < ago.upper - sliver; ++k) {
      Interval part{k * next.seconds, (k + 1) * next.seconds};
      if (next.span > part.lower + sliver) part.upper = (std::min)(part.upper, next.span);
      const double overlap = intersection(ago, part).width();
      if (next.carry == Carry::mean && overlap > sliver)
        all[k].push_back({t, overlap / part.width()});
      if (next.carry == Carry::last && all[k].empty()) all[k].push_back({t});
    }
  }
  return all;
}

}  // namespace headrace

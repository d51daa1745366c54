/// Decisions to replay, from a solution, a file or an operator's pencil.
#pragma once

#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

namespace detail {

/// What one call gave a schedule.
struct ScheduleEntry {
  Key key{};
  std::vector<double> values{};
  int first_step = 0;
  bool partial = false;
  bool solved = false;  ///< it may be `unknown` where a link is empty, or an operator is not
};

}  // namespace detail

/// Values for a model's series. Those of a variable are decisions. Those of a state, a slot or a
/// formula are claims, which a simulation compares with its own figures.
class Schedule {
 public:
  Schedule() = default;

  /// The solution's decisions, and all that its LP believed.
  Schedule(const Solution& solution);

  /// A value for each step. It replaces what the series had.
  Schedule& set(AnySeries series, std::vector<double> values);

  /// One step of a series, or a scalar.
  template <Curvature Tag>
  Schedule& set(const Term<Tag>& term, double value) {
    entries_.push_back(
        {detail::Access::place(term).key, {value}, detail::Access::place(term).step, true});
    return *this;
  }

 private:
  friend struct detail::Access;

  std::vector<detail::ScheduleEntry> entries_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/results/schedule.ipp>
#endif

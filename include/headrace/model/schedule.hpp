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
  /// Makes a schedule with no values.
  Schedule() = default;

  /// Takes a solution's decisions, and as claims all else that its LP believed.
  /// @throws Error if the solution has no values.
  Schedule(const Solution& solution);

  /// Gives a series a value for each step, in place of any that it had. The values are checked by
  /// `Model::simulate`, not here.
  Schedule& set(AnySeries series, std::vector<double> values);

  /// Gives a value to one step of a series, or to a scalar, in place of any that it had.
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

/// When a solver should stop.
///
/// Limits bind each run of the solver. A solve that has to try again runs it more than once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include <headrace/core/error.hpp>
#include <headrace/lp/view.hpp>

namespace headrace {

struct Limits {
  static constexpr std::int64_t automatic = std::numeric_limits<std::int64_t>::max();

  double seconds = infinity;
  /// Simplex iterations, or branch-and-bound nodes if there are integers. `automatic` stops only
  /// a search that might never end: with an integer that has no bounds, that is after 5,000 nodes
  /// or, unless `seconds` is set, a minute.
  std::int64_t iterations = automatic;
  /// A solution with integers counts as optimal within this fraction of the bound.
  double gap = 1e-9;
};

namespace lp::detail {

inline void check_limits(const Limits& limits) {
  using headrace::detail::fail;
  if (!(limits.seconds >= 0)) {
    fail("limits: seconds is {}. Give zero or more, or hr::infinity.", limits.seconds);
  }
  if (limits.iterations < 0) {
    fail("limits: iterations is {}. Give zero or more, or leave it out.", limits.iterations);
  }
  if (!(limits.gap >= 0 && limits.gap <= 1)) {
    fail("limits: gap is {}. Give a fraction from 0 to 1.", limits.gap);
  }
}

/// Whether an integer has too many values to try them one by one.
[[nodiscard]] inline bool has_open_integer(const ProblemView& view) {
  return std::any_of(view.integers.begin(), view.integers.end(),
                     [&](int j) { return view.column_upper[j] - view.column_lower[j] > 1e6; });
}

/// The limit on iterations or nodes, as the `int` that solvers take.
///
/// Two searches can go on for ever: a simplex that cycles, and branching on an integer that has
/// no bound, as in 2x - 2y = 1.
[[nodiscard]] inline int iteration_budget(const Limits& limits, const ProblemView& view) {
  constexpr std::int64_t most = std::numeric_limits<int>::max();
  std::int64_t budget = limits.iterations;
  if (budget == Limits::automatic) {
    if (view.integers.empty())
      budget = 100'000 + 100 * (std::int64_t{view.rows()} + view.columns());
    if (has_open_integer(view)) budget = 5'000;
  }
  return static_cast<int>(std::min(budget, most));
}

/// The limit on time. A count of nodes alone does not end every search among open integers.
[[nodiscard]] inline double time_budget(const Limits& limits, const ProblemView& view) {
  const bool unlimited = std::isinf(limits.seconds) && limits.iterations == Limits::automatic;
  return unlimited && has_open_integer(view) ? 60 : limits.seconds;
}

}  // namespace lp::detail
}  // namespace headrace

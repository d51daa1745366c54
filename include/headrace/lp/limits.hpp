/// When a solver should stop.
///
/// Limits bind each run of the solver. A solve that has to try again runs it more than once.
#pragma once

#include <cstdint>
#include <limits>

#include <headrace/core/error.hpp>
#include <headrace/lp/view.hpp>

namespace headrace {

struct Limits {
  static constexpr std::int64_t automatic = (std::numeric_limits<std::int64_t>::max)();

  double seconds = infinity;
  /// Simplex iterations, or branch-and-bound nodes if there are integers. `automatic` stops only
  /// a search that might never end: with an integer that has no bounds, that is after 5,000 nodes
  /// or, unless `seconds` is set, a minute.
  std::int64_t iterations = automatic;
  /// A solution with integers counts as optimal within this fraction of the bound.
  double gap = 1e-9;
};

/// How hard one mixed-integer solve need try. It only lets a solver stop sooner.
struct Effort {
  double gap = 0;
  std::int64_t nodes =
      Limits::automatic;  ///< it counts only where the solver has no such limit of its own
  double seconds = infinity;
};

namespace lp::detail {

void check_limits(const Limits& limits);

/// Whether an integer has too many values to try them one by one.
[[nodiscard]] bool has_open_integer(const ProblemView& view);

/// The limit on iterations or nodes, as the `int` that solvers take.
///
/// Two searches can go on for ever: a simplex that cycles, and branching on an integer that has
/// no bound, as in 2x - 2y = 1.
[[nodiscard]] int iteration_budget(const Limits& limits, const ProblemView& view);

/// The limit on time. A count of nodes alone does not end every search among open integers.
[[nodiscard]] double time_budget(const Limits& limits, const ProblemView& view);

}  // namespace lp::detail
}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/limits.ipp>
#endif

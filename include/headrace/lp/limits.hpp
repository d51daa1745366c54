/// When a solver should stop.
///
/// Limits bind each run of the solver. A solve that has to try again runs it more than once.
#pragma once

#include <cstdint>
#include <limits>

#include <headrace/core/error.hpp>
#include <headrace/lp/view.hpp>

namespace headrace {

/// When one run of a solver should stop. Every adapter has these as its member `limits`.
struct Limits {
  /// The default of `iterations`, which stops only a search that might never end.
  static constexpr std::int64_t automatic = (std::numeric_limits<std::int64_t>::max)();

  double seconds = infinity;  ///< the time that the run may take
  /// Simplex iterations, or branch-and-bound nodes if there are integers. With `automatic`, a
  /// problem that has an integer with no bounds stops after 5,000 nodes or, unless `seconds` is
  /// set, a minute.
  std::int64_t iterations = automatic;
  /// A solution with integers counts as optimal within this fraction of the bound.
  double gap = 1e-9;
};

/// How hard one mixed-integer solve need try. It only lets a solver stop sooner.
struct Effort {
  double gap = 0;  ///< counts if it is wider than the solver's own
  /// The most nodes. It counts only where the solver has no such limit of its own.
  std::int64_t nodes = Limits::automatic;
  double seconds = infinity;  ///< counts if it is shorter than the solver's own
};

namespace lp {

/// Checks limits before an adapter passes them on.
/// @throws Error if one is negative or NaN, or the gap is above 1.
void check_limits(const Limits& limits);

/// Whether an integer has over a million values, which is too many to try them one by one.
[[nodiscard]] bool has_open_integer(const ProblemView& view);

/// The limit on iterations or nodes, as the `int` that solvers take, with `automatic` worked out.
///
/// Two searches can go on for ever: a simplex that cycles, and branching on an integer that has
/// no bound, as in 2x - 2y = 1.
[[nodiscard]] int iteration_budget(const Limits& limits, const ProblemView& view);

/// The limit on time, in seconds, which may be infinite. It is `limits.seconds`, or a minute where
/// there is an open integer and no limit at all, since a count of nodes does not end every search.
[[nodiscard]] double time_budget(const Limits& limits, const ProblemView& view);

}  // namespace lp
}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/limits.ipp>
#endif

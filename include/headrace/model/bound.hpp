/// A proof of how much better any schedule could be.
///
///     const hr::Solution solution = model.solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{}});
///     fmt::print("no schedule earns more than {}\n", solution.bound());
#pragma once

#include <functional>
#include <headrace/core/number.hpp>
#include <optional>

namespace headrace {

/// Both ends of the gap, after one LP of the proof.
struct BoundProgress {
  double objective = 0;  ///< of the best schedule. It is infinite while there is none
  double bound = 0;      ///< no schedule is better
  double gap = 0;        ///< the distance between the two, measured as `Solution::gap` does
  int splits = 0;        ///< how many ranges have been split so far
  double seconds = 0;    ///< how long the proof has run
};

/// The options of a proof of how much better any schedule could be. Give it as `Refine::bound`.
struct Bound {
  /// The share of the objective to close the gap to, by splitting ranges. The solution is then
  /// optimal only if that was reached. Without it, one relaxation gives the bound, and the status
  /// is the refinement's.
  std::optional<double> gap{};

  /// The time for the proof, which begins after the refinement. It is checked between LPs.
  double seconds = 60;

  /// The search ends once it has split more ranges than this. It must not be negative.
  int max_splits = 100'000;

  /// Called as the proof goes on. Return false to cancel, which keeps the bound so far.
  std::function<bool(const BoundProgress&)> progress{};
};

namespace detail {

/// `gain` and `bound` are negated if the model minimizes.
[[nodiscard]] inline double gap_between(double gain, double bound, double scale) {
  return bound <= gain ? 0 : scale > 0 ? (bound - gain) / scale : infinity;
}

}  // namespace detail

}  // namespace headrace

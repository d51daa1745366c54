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
  double gap = 0;        ///< as `Solution::gap`
  int splits = 0;
  double seconds = 0;
};

struct Bound {
  /// The share of the objective to close the gap to, by splitting ranges. The solution is then
  /// optimal only if that was reached. Without it, one relaxation gives the bound, and the status
  /// is the refinement's.
  std::optional<double> gap{};

  /// The time for the proof, which begins after the refinement. It is checked between LPs.
  double seconds = 60;

  int max_splits = 100'000;

  /// Return false to cancel. The bound so far is kept.
  std::function<bool(const BoundProgress&)> progress{};
};

namespace detail {

/// `gain` and `bound` are negated if the model minimizes.
[[nodiscard]] inline double gap_between(double gain, double bound, double scale) {
  return bound <= gain ? 0 : scale > 0 ? (bound - gain) / scale : infinity;
}

}  // namespace detail

}  // namespace headrace

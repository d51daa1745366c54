/// Tells an infeasible problem from an unbounded one, whatever the solver called it.
///
/// A problem is unbounded if it has a solution, and a ray along which the cost falls for ever.
/// Each is a question with a bounded answer, which any solver gets right.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include <headrace/lp/view.hpp>

namespace headrace::lp::detail {

/// Whether some column's cost pulls it towards a bound that it does not have.
[[nodiscard]] inline bool cost_could_run_away(const ProblemView& view) {
  for (int j = 0; j < view.columns(); ++j) {
    if (view.cost[j] < 0 && std::isinf(view.column_upper[j])) return true;
    if (view.cost[j] > 0 && std::isinf(view.column_lower[j])) return true;
  }
  return false;
}

/// The LP of the directions in which a solution can move for ever, by steps of at most 1.
class Rays {
 public:
  explicit Rays(const ProblemView& view)
      : view_{view},
        column_lower_{cone(view.column_lower, -1)},
        column_upper_{cone(view.column_upper, 1)},
        row_lower_{cone(view.row_lower, -infinity)},
        row_upper_{cone(view.row_upper, infinity)} {}

  [[nodiscard]] ProblemView view() const {
    return {view_.cost,      column_lower_,      column_upper_,    {}, row_lower_, row_upper_,
            view_.row_start, view_.entry_column, view_.entry_value};
  }

  /// Whether the cost falls along a direction by more than rounding explains.
  [[nodiscard]] bool descends(const std::vector<double>& direction) const {
    double slope = 0;
    double terms = 0;
    for (int j = 0; j < view_.columns(); ++j) {
      slope += view_.cost[j] * direction[j];
      terms += std::abs(view_.cost[j] * direction[j]);
    }
    return slope < -1e-12 * (1 + terms);
  }

 private:
  [[nodiscard]] static std::vector<double> cone(std::span<const double> bounds, double open) {
    std::vector<double> result;
    result.reserve(bounds.size());
    for (const double bound : bounds) result.push_back(std::isinf(bound) ? open : 0);
    return result;
  }

  ProblemView view_;
  std::vector<double> column_lower_;
  std::vector<double> column_upper_;
  std::vector<double> row_lower_;
  std::vector<double> row_upper_;
};

}  // namespace headrace::lp::detail

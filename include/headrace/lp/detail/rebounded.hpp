/// A problem under other bounds: the side questions that a session puts to a solver.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include <headrace/lp/detail/scale_fit.hpp>
#include <headrace/lp/prepare.hpp>

namespace headrace::lp::detail {

/// Shares a view's costs and matrix, and so must not outlive its arrays.
class Rebounded {
 public:
  /// Each rule maps an upper bound to the new one. Lower bounds go through it in a mirror.
  Rebounded(const ProblemView& view, double (*column_rule)(double), double (*row_rule)(double))
      : view_{view},
        column_lower_{mapped(view.column_lower, column_rule, -1)},
        column_upper_{mapped(view.column_upper, column_rule, 1)},
        row_lower_{mapped(view.row_lower, row_rule, -1)},
        row_upper_{mapped(view.row_upper, row_rule, 1)} {}

  [[nodiscard]] ProblemView view() const {
    ProblemView result = view_;
    result.column_lower = column_lower_;
    result.column_upper = column_upper_;
    result.row_lower = row_lower_;
    result.row_upper = row_upper_;
    return result;
  }

 private:
  [[nodiscard]] static std::vector<double> mapped(std::span<const double> bounds,
                                                  double (*rule)(double), double side) {
    std::vector<double> result(bounds.begin(), bounds.end());
    for (double& bound : result) bound = side * rule(side * bound) + 0.0;
    return result;
  }

  ProblemView view_;
  std::vector<double> column_lower_;
  std::vector<double> column_upper_;
  std::vector<double> row_lower_;
  std::vector<double> row_upper_;
};

[[nodiscard]] inline bool has_far_bounds(const Prepared& prepared) {
  return is_far(std::exp2(prepared.magnitudes.bounds.most));
}

/// A simplex that visits a bound of 1e12 loses the digits of all the smaller numbers.
[[nodiscard]] inline Rebounded without_far_bounds(const ProblemView& view) {
  const auto rule = [](double upper) { return is_far(upper) ? infinity : upper; };
  return {view, rule, rule};
}

/// The LP of the directions in which a solution can move for ever, by steps of at most 1.
[[nodiscard]] inline Rebounded rays(const ProblemView& view) {
  return {relaxation(view), [](double upper) { return std::isinf(upper) ? 1.0 : 0.0; },
          [](double upper) { return std::isinf(upper) ? infinity : 0.0; }};
}

/// Whether the cost falls along a direction by more than rounding explains.
[[nodiscard]] inline bool descends(const ProblemView& view, const std::vector<double>& direction) {
  double slope = 0;
  double terms = 0;
  for (int j = 0; j < view.columns(); ++j) {
    slope += view.cost[j] * direction[j];
    terms += std::abs(view.cost[j] * direction[j]);
  }
  return slope < -headrace::detail::rounding_share * (1 + terms);
}

/// Whether some column's cost pulls it towards a bound that it does not have.
[[nodiscard]] inline bool cost_could_run_away(const ProblemView& view) {
  for (int j = 0; j < view.columns(); ++j) {
    if (view.cost[j] < 0 && std::isinf(view.column_upper[j])) return true;
    if (view.cost[j] > 0 && std::isinf(view.column_lower[j])) return true;
  }
  return false;
}

}  // namespace headrace::lp::detail

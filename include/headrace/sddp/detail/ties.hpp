/// Picks among the optima of an LP by a second objective, whatever the sizes of the two.
#pragma once

#include <cmath>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/result.hpp>
#include <vector>

namespace headrace::sddp::detail {

/// The problem with only its optima left in it: each column and row that has a price stays put.
[[nodiscard]] inline lp::Problem optimal_face(lp::Problem problem, const lp::Result& optimum) {
  constexpr double rounding = 1e-10;  // of the terms that make up a reduced cost
  std::vector<double> terms(problem.columns());
  for (int j = 0; j < problem.columns(); ++j) terms[j] = std::abs(problem.cost[j]);
  for (int i = 0; i < problem.rows(); ++i) {
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k)
      terms[problem.entry_column[k]] += std::abs(optimum.duals[i] * problem.entry_value[k]);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    bool priced = false;
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k)
      priced = priced || std::abs(optimum.duals[i] * problem.entry_value[k]) >
                             rounding * terms[problem.entry_column[k]];
    const double side = (optimum.duals[i] > 0 ? problem.row_lower : problem.row_upper)[i];
    if (priced && std::isfinite(side)) problem.row_lower[i] = problem.row_upper[i] = side;
  }
  for (int j = 0; j < problem.columns(); ++j) {
    if (std::abs(optimum.reduced_costs[j]) > rounding * terms[j])
      problem.column_lower[j] = problem.column_upper[j] = optimum.values[j];
  }
  return problem;
}

}  // namespace headrace::sddp::detail

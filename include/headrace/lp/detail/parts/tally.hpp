/// The sums that a solution makes of an LP's rows and columns, with the sizes that they cancel.
#pragma once

#include <cmath>
#include <vector>

#include <headrace/lp/view.hpp>

namespace headrace::lp::detail {

/// A sum, and the sum of its terms' sizes.
struct Tally {
  double sum = 0;
  double size = 0;

  void add(double term) {
    sum += term;
    size += std::abs(term);
  }
};

[[nodiscard]] inline Tally activity(const ProblemView& view, int row,
                                    const std::vector<double>& values) {
  Tally tally;
  for (int k = view.row_start[row]; k < view.row_start[row + 1]; ++k)
    tally.add(view.entry_value[k] * values[view.entry_column[k]]);
  return tally;
}

[[nodiscard]] inline std::vector<Tally> reduced_costs(const ProblemView& view,
                                                      const std::vector<double>& duals) {
  std::vector<Tally> rates(view.columns());
  for (int j = 0; j < view.columns(); ++j) rates[j].add(view.cost[j]);
  for (int i = 0; i < view.rows(); ++i) {
    for (int k = view.row_start[i]; duals[i] != 0 && k < view.row_start[i + 1]; ++k)
      rates[view.entry_column[k]].add(-duals[i] * view.entry_value[k]);
  }
  return rates;
}

}  // namespace headrace::lp::detail

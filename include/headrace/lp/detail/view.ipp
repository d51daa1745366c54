/// The definitions of `lp/view.hpp`.
#pragma once

#include <numeric>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp {

HEADRACE_INLINE ColumnMatrix by_columns(const ProblemView& view) {
  ColumnMatrix matrix{std::vector<int>(view.columns() + 1), std::vector<int>(view.entries()),
                      std::vector<double>(view.entries())};
  for (const int column : view.entry_column) ++matrix.start[column];
  std::partial_sum(matrix.start.begin(), matrix.start.end(), matrix.start.begin());
  for (int i = view.rows() - 1; i >= 0; --i) {
    for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k) {
      const int place = --matrix.start[view.entry_column[k]];
      matrix.row[place] = i;
      matrix.value[place] = view.entry_value[k];
    }
  }
  return matrix;
}

HEADRACE_INLINE ProblemView view_of(const Problem& problem) {
  return {problem.cost,      problem.column_lower, problem.column_upper,
          problem.integers,  problem.row_lower,    problem.row_upper,
          problem.row_start, problem.entry_column, problem.entry_value};
}

}  // namespace headrace::lp

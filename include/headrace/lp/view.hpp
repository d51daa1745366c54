/// The problem as an adapter sees it.
///
///     minimize     cost . x
///     subject to   row_lower <= A x <= row_upper,   column_lower <= x <= column_upper
///
/// There is at least one row, column and entry. No entry is zero or repeated, no number is NaN, no
/// bounds cross, and those of an integer are whole. A missing bound is `infinity`. A row or a
/// column may have no entries. The arrays last only as long as the call that receives them.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace headrace::lp {

struct ProblemView {
  std::span<const double> cost{};
  std::span<const double> column_lower{};
  std::span<const double> column_upper{};
  std::span<const int> integers{};  ///< ascending

  std::span<const double> row_lower{};
  std::span<const double> row_upper{};
  std::span<const int> row_start{};  ///< one more than there are rows
  std::span<const int> entry_column{};
  std::span<const double> entry_value{};

  [[nodiscard]] int columns() const { return static_cast<int>(cost.size()); }
  [[nodiscard]] int rows() const { return static_cast<int>(row_lower.size()); }
  [[nodiscard]] int entries() const { return static_cast<int>(entry_value.size()); }
};

/// A matrix by columns: column j holds the entries from `start[j]` up to `start[j + 1]`.
struct ColumnMatrix {
  std::vector<int> start{};
  std::vector<int> row{};
  std::vector<double> value{};
};

/// The view's matrix, for a solver that loads by columns.
[[nodiscard]] inline ColumnMatrix by_columns(const ProblemView& view) {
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

namespace detail {

[[nodiscard]] inline ProblemView view_of(const Problem& problem) {
  return {problem.cost,      problem.column_lower, problem.column_upper,
          problem.integers,  problem.row_lower,    problem.row_upper,
          problem.row_start, problem.entry_column, problem.entry_value};
}

/// The same problem with no column held to whole values.
[[nodiscard]] inline ProblemView relaxation(ProblemView view) {
  view.integers = {};
  return view;
}

}  // namespace detail
}  // namespace headrace::lp

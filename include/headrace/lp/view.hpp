/// The problem as an adapter sees it.
///
///     minimize     cost . x
///     subject to   row_lower <= A x <= row_upper,   column_lower <= x <= column_upper
///
/// There is at least one row, column and entry. No entry is zero or repeated, no number is NaN, no
/// bounds cross, and those of an integer are whole. A missing bound is `infinity`. A row or a
/// column may have no entries. The arrays last only as long as the call that receives them.
#pragma once

#include <span>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace headrace::lp {

/// The arrays of a minimization, stored by rows. It owns nothing.
struct ProblemView {
  std::span<const double> cost{};          ///< one for each column
  std::span<const double> column_lower{};  ///< one for each column, which may be `-infinity`
  std::span<const double> column_upper{};  ///< one for each column, which may be `infinity`
  std::span<const int> integers{};         ///< the columns that take whole values, ascending

  std::span<const double> row_lower{};  ///< one for each row, which may be `-infinity`
  std::span<const double> row_upper{};  ///< one for each row, which may be `infinity`
  /// Row i holds the entries from `row_start[i]` up to `row_start[i + 1]`.
  std::span<const int> row_start{};
  std::span<const int> entry_column{};    ///< the column of each entry
  std::span<const double> entry_value{};  ///< the coefficient of each entry

  /// The number of columns.
  [[nodiscard]] int columns() const { return static_cast<int>(cost.size()); }
  /// The number of rows.
  [[nodiscard]] int rows() const { return static_cast<int>(row_lower.size()); }
  /// The number of coefficients in the matrix.
  [[nodiscard]] int entries() const { return static_cast<int>(entry_value.size()); }
};

/// A matrix that is stored by columns.
struct ColumnMatrix {
  std::vector<int> start{};     ///< column j holds the entries from `start[j]` up to `start[j + 1]`
  std::vector<int> row{};       ///< the row of each entry
  std::vector<double> value{};  ///< the coefficient of each entry
};

/// The view's matrix, for a solver that loads by columns.
[[nodiscard]] ColumnMatrix by_columns(const ProblemView& view);

/// A problem's arrays as they are: nothing is checked, and its sense and offset are left out. It
/// must not outlive them.
[[nodiscard]] ProblemView view_of(const Problem& problem);

/// The same problem with no column held to whole values.
[[nodiscard]] inline ProblemView relaxation(ProblemView view) {
  view.integers = {};
  return view;
}

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/view.ipp>
#endif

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
[[nodiscard]] ColumnMatrix by_columns(const ProblemView& view);

/// A problem's arrays as they are: nothing is checked, and its sense and offset are left out. It
/// must not outlive them.
[[nodiscard]] ProblemView view_of(const Problem& problem);

namespace detail {

/// The same problem with no column held to whole values.
[[nodiscard]] inline ProblemView relaxation(ProblemView view) {
  view.integers = {};
  return view;
}

}  // namespace detail
}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/view.ipp>
#endif

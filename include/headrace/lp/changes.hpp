/// The difference between two problems of the same dimensions, for a solver that edits in place.
#pragma once

#include <concepts>
#include <cstring>
#include <span>
#include <vector>

#include <headrace/lp/view.hpp>

namespace headrace::lp {

/// A coefficient's new value. It may be new to the matrix; zero removes it.
struct EntryChange {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// What differs from the last view. New bounds and costs are in the view that comes with it.
struct Changes {
  std::vector<int> costs{};          ///< the columns whose cost changed, ascending
  std::vector<int> column_bounds{};  ///< the columns with a changed bound, ascending
  std::vector<int> row_bounds{};     ///< the rows with a changed bound, ascending
  std::vector<EntryChange> entries{};
};

namespace detail {

/// Whether two arrays hold the same bits.
template <std::regular T>
[[nodiscard]] bool identical(std::span<const T> a, std::span<const T> b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size_bytes()) == 0);
}

[[nodiscard]] inline Changes changes_between(const ProblemView& before, const ProblemView& after) {
  Changes changes;
  const bool same_columns = identical(before.cost, after.cost) &&
                            identical(before.column_lower, after.column_lower) &&
                            identical(before.column_upper, after.column_upper);
  for (int j = 0; !same_columns && j < after.columns(); ++j) {
    if (before.cost[j] != after.cost[j]) changes.costs.push_back(j);
    if (before.column_lower[j] != after.column_lower[j] ||
        before.column_upper[j] != after.column_upper[j]) {
      changes.column_bounds.push_back(j);
    }
  }
  for (int i = 0; i < after.rows(); ++i) {
    if (before.row_lower[i] != after.row_lower[i] || before.row_upper[i] != after.row_upper[i])
      changes.row_bounds.push_back(i);
  }
  if (identical(before.row_start, after.row_start) &&
      identical(before.entry_column, after.entry_column) &&
      identical(before.entry_value, after.entry_value))
    return changes;
  std::vector<double> old_row(after.columns());  // all zero between rows
  for (int i = 0; i < after.rows(); ++i) {
    for (int k = before.row_start[i]; k < before.row_start[i + 1]; ++k) {
      old_row[before.entry_column[k]] = before.entry_value[k];
    }
    for (int k = after.row_start[i]; k < after.row_start[i + 1]; ++k) {
      const int j = after.entry_column[k];
      if (old_row[j] != after.entry_value[k])
        changes.entries.push_back({i, j, after.entry_value[k]});
      old_row[j] = 0;
    }
    for (int k = before.row_start[i]; k < before.row_start[i + 1]; ++k) {
      const int j = before.entry_column[k];
      if (old_row[j] != 0) changes.entries.push_back({i, j, 0});
      old_row[j] = 0;
    }
  }
  return changes;
}

}  // namespace detail
}  // namespace headrace::lp

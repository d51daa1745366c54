/// The definitions of `lp/changes.hpp`.
#pragma once

#include <concepts>
#include <cstring>
#include <span>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/changes.hpp>

namespace headrace::lp {

namespace detail {

/// Whether two arrays hold the same bits.
template <std::regular T>
[[nodiscard]] bool identical(std::span<const T> a, std::span<const T> b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size_bytes()) == 0);
}

}  // namespace detail

HEADRACE_INLINE Changes changes_between(const ProblemView& before, const ProblemView& after) {
  Changes changes;
  const bool same_columns = detail::identical(before.cost, after.cost) &&
                            detail::identical(before.column_lower, after.column_lower) &&
                            detail::identical(before.column_upper, after.column_upper);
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
  if (detail::identical(before.row_start, after.row_start) &&
      detail::identical(before.entry_column, after.entry_column) &&
      detail::identical(before.entry_value, after.entry_value))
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

}  // namespace headrace::lp

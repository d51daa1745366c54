/// A linear or mixed-integer program, as flat arrays.
///
///     minimize or maximize   cost . x + offset
///     subject to             row_lower <= A x <= row_upper
///                            column_lower <= x <= column_upper
///
/// A is stored by rows: row i holds the entries from `row_start[i]` up to `row_start[i + 1]`.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

#include <headrace/core/interval.hpp>

namespace headrace::lp {

enum class Sense : std::uint8_t { minimize, maximize };

/// One coefficient of a row.
struct Entry {
  int column = 0;
  double value = 0;
};

struct Problem {
  Sense sense = Sense::minimize;
  double offset = 0;

  std::vector<double> cost{};
  std::vector<double> column_lower{};
  std::vector<double> column_upper{};
  std::vector<int> integers{};  ///< the columns that must take whole values

  std::vector<double> row_lower{};
  std::vector<double> row_upper{};
  std::vector<int> row_start{0};
  std::vector<int> entry_column{};
  std::vector<double> entry_value{};

  [[nodiscard]] int columns() const { return static_cast<int>(cost.size()); }
  [[nodiscard]] int rows() const { return static_cast<int>(row_lower.size()); }
  [[nodiscard]] int entries() const { return static_cast<int>(entry_value.size()); }

  /// Adds a column and returns its index.
  int add_column(Interval bounds, double column_cost = 0) {
    cost.push_back(column_cost);
    column_lower.push_back(bounds.lower);
    column_upper.push_back(bounds.upper);
    return columns() - 1;
  }

  /// Adds an entry to the row that the next `close_row` ends.
  void add_entry(int column, double value) {
    entry_column.push_back(column);
    entry_value.push_back(value);
  }

  /// Makes a row of the entries added since the last row, and returns its index.
  int close_row(Interval bounds) {
    row_lower.push_back(bounds.lower);
    row_upper.push_back(bounds.upper);
    row_start.push_back(entries());
    return rows() - 1;
  }

  /// Adds a whole row and returns its index.
  int add_row(Interval bounds, std::initializer_list<Entry> row) {
    for (const Entry& entry : row) add_entry(entry.column, entry.value);
    return close_row(bounds);
  }
};

/// Names for a problem's columns and rows, for files and messages. Any text will do. A list may be
/// short or empty: what it does not name is called by its index.
struct Names {
  std::vector<std::string> columns{};
  std::vector<std::string> rows{};
};

}  // namespace headrace::lp

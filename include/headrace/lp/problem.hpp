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

/// The direction in which an objective is optimized.
enum class Sense : std::uint8_t {
  minimize,  ///< a lower objective is better
  maximize   ///< a higher objective is better
};

/// One coefficient of a row.
struct Entry {
  int column = 0;    ///< the index of the column that it multiplies
  double value = 0;  ///< the coefficient
};

/// A linear or mixed-integer program. Nothing in it is checked until it is solved or written.
struct Problem {
  Sense sense = Sense::minimize;  ///< whether the objective is minimized or maximized
  double offset = 0;              ///< the constant in the objective

  std::vector<double> cost{};          ///< each column's coefficient in the objective
  std::vector<double> column_lower{};  ///< each column's lower bound, or minus infinity
  std::vector<double> column_upper{};  ///< each column's upper bound, or infinity
  std::vector<int> integers{};         ///< the columns that must take whole values

  std::vector<double> row_lower{};  ///< each row's lower bound, or minus infinity
  std::vector<double> row_upper{};  ///< each row's upper bound, or infinity
  std::vector<int> row_start{0};  ///< where each row's entries begin, and where the last row's end
  std::vector<int> entry_column{};    ///< the column of each entry of A
  std::vector<double> entry_value{};  ///< the coefficient of each entry of A

  /// The number of columns, which are the variables.
  [[nodiscard]] int columns() const { return static_cast<int>(cost.size()); }
  /// The number of rows, which are the constraints.
  [[nodiscard]] int rows() const { return static_cast<int>(row_lower.size()); }
  /// The number of stored coefficients, including those of a row that is not closed yet.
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
  std::vector<std::string> columns{};  ///< a name for each column, by index
  std::vector<std::string> rows{};     ///< a name for each row, by index
};

}  // namespace headrace::lp

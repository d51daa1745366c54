/// Lets chosen rows of a problem give way, at a price.
///
/// The new columns come first, so that their places hold when the problem later grows at its end.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <headrace/lp/problem.hpp>
#include <headrace/lp/result.hpp>

namespace headrace::lp::detail {

struct PenalizedRow {
  int row = 0;
  double price = 1;  ///< what each unit past a bound takes from the objective
};

class Elastic {
 public:
  /// Gives each of `rows`, which must rise, a column for each bound that it has.
  Elastic(Problem& problem, std::span<const PenalizedRow> rows) : rows_{rows.size()} {
    const double sign = problem.sense == Sense::maximize ? -1 : 1;
    std::vector<double> direction;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (const double way : {1, -1}) {
        if (std::isinf((way > 0 ? problem.row_lower : problem.row_upper)[rows[k].row])) continue;
        owner_.push_back(k);
        direction.push_back(way);
        cost_.push_back(sign * rows[k].price);
      }
    }
    const int added = columns();
    problem.cost.insert(problem.cost.begin(), cost_.begin(), cost_.end());
    problem.column_lower.insert(problem.column_lower.begin(), added, 0);
    problem.column_upper.insert(problem.column_upper.begin(), added, infinity);
    for (int& column : problem.integers) column += added;

    const std::vector<int> start = std::exchange(problem.row_start, {0});
    const std::vector<int> column = std::exchange(problem.entry_column, {});
    const std::vector<double> value = std::exchange(problem.entry_value, {});
    problem.entry_column.reserve(column.size() + added);
    problem.entry_value.reserve(column.size() + added);
    for (int i = 0, next = 0; i < problem.rows(); ++i) {
      for (; next < added && rows[owner_[next]].row == i; ++next) {
        problem.add_entry(next, direction[next]);
      }
      for (int k = start[i]; k < start[i + 1]; ++k) problem.add_entry(column[k] + added, value[k]);
      problem.row_start.push_back(problem.entries());
    }
  }

  [[nodiscard]] int columns() const { return static_cast<int>(owner_.size()); }

  /// Takes the new columns and their cost out of a result. Returns how far each row gave way.
  [[nodiscard]] std::vector<double> strip(Result& result) const {
    std::vector<double> given(rows_);
    result.basis = {};
    if (!result.feasible) return given;
    for (int j = 0; j < columns(); ++j) {
      given[owner_[j]] += result.values[j];
      result.objective -= cost_[j] * result.values[j];
    }
    for (std::vector<double>* all : {&result.values, &result.reduced_costs}) {
      if (!all->empty()) all->erase(all->begin(), all->begin() + columns());
    }
    return given;
  }

 private:
  std::size_t rows_;
  std::vector<std::size_t> owner_;  ///< for each column, its place in the list of rows
  std::vector<double> cost_;
};

}  // namespace headrace::lp::detail

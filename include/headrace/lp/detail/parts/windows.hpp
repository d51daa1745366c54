/// A long LP cut into windows of time, with the rows that link them priced by estimated duals.
///
/// The windows' bases, with the linking rows basic, make one of `priced()` that is dual feasible.
/// So the dual simplex goes on from there, and has the less to do the better the estimate was. That
/// LP has the optimum of the given one as a rule, but not always: it only serves to find a basis.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/lp/detail/parts/stages.hpp>
#include <headrace/lp/result.hpp>

namespace headrace::lp::detail {

class Windows {
 public:
  /// It refers to the view's arrays. `length` is in steps. A priced column with no bound gets
  /// `reach`.
  Windows(const ProblemView& view, const Stages& stages, int length,
          const std::vector<double>& duals, double reach)
      : view_{view},
        bounds_{.cost = {view.cost.begin(), view.cost.end()},
                .column_lower = {view.column_lower.begin(), view.column_lower.end()},
                .column_upper = {view.column_upper.begin(), view.column_upper.end()},
                .row_lower = {view.row_lower.begin(), view.row_lower.end()},
                .row_upper = {view.row_upper.begin(), view.row_upper.end()}},
        members_((stages.steps + length - 1) / length),
        place_(view.columns()) {
    for (int j = 0; j < view.columns(); ++j) {
      if (stages.columns[j].step == Place::timeless) continue;
      std::vector<int>& columns = members_[stages.columns[j].step / length].columns;
      place_[j] = static_cast<int>(columns.size());
      columns.push_back(j);
    }
    for (int i = 0; i < view.rows(); ++i) {
      const int last = stages.rows[i].step;
      int first = last;
      for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k)
        first = (std::min)(first, stages.columns[view.entry_column[k]].step);
      if (first != Place::timeless && first / length == last / length) {
        members_[last / length].rows.push_back(i);
        continue;
      }
      ++links_;
      // A short inequality, such as a ramp, is left to the simplex.
      if (view.row_lower[i] == view.row_upper[i] || last - first > length)
        price(i, duals[i], reach);
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(members_.size()); }
  /// How many rows are in no window.
  [[nodiscard]] int links() const { return links_; }

  [[nodiscard]] ProblemView priced() const {
    ProblemView all = view_of(bounds_);
    all.row_start = view_.row_start;
    all.entry_column = view_.entry_column;
    all.entry_value = view_.entry_value;
    return all;
  }

  [[nodiscard]] Problem problem(int window) const {
    Problem made;
    for (const int j : members_[window].columns)
      made.add_column({bounds_.column_lower[j], bounds_.column_upper[j]}, bounds_.cost[j]);
    for (const int i : members_[window].rows) {
      for (int k = view_.row_start[i]; k < view_.row_start[i + 1]; ++k)
        made.add_entry(place_[view_.entry_column[k]], view_.entry_value[k]);
      made.close_row({view_.row_lower[i], view_.row_upper[i]});
    }
    return made;
  }

  /// Puts a window's optimum in its place in a result of `priced()`, which may be empty at first.
  void splice(int window, const Result& optimum, Result& whole) const {
    whole.values.resize(view_.columns());
    whole.duals.resize(view_.rows());
    whole.basis.columns.resize(view_.columns(), Position::lower);
    whole.basis.rows.resize(view_.rows(), Position::basic);
    const auto& [columns, rows] = members_[window];
    for (std::size_t k = 0; k < columns.size(); ++k) {
      whole.values[columns[k]] = optimum.values[k];
      whole.basis.columns[columns[k]] = optimum.basis.columns[k];
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
      whole.duals[rows[k]] = optimum.duals[k];
      whole.basis.rows[rows[k]] = optimum.basis.rows[k];
    }
  }

 private:
  struct Members {
    std::vector<int> columns{};
    std::vector<int> rows{};
  };

  /// The costs may take in a multiple of a row only if it is an equality, so it becomes one.
  void price(int row, double dual, double reach) {
    const double active = dual > 0 ? view_.row_lower[row] : view_.row_upper[row];
    if (dual == 0 || std::isinf(active)) return;
    bounds_.row_lower[row] = bounds_.row_upper[row] = active;
    for (int k = view_.row_start[row]; k < view_.row_start[row + 1]; ++k) {
      const int j = view_.entry_column[k];
      bounds_.cost[j] -= dual * view_.entry_value[k];
      if (std::isinf(bounds_.column_lower[j]))
        bounds_.column_lower[j] = (std::min)(0.0, bounds_.column_upper[j]) - reach;
      if (std::isinf(bounds_.column_upper[j]))
        bounds_.column_upper[j] = (std::max)(0.0, bounds_.column_lower[j]) + reach;
    }
  }

  ProblemView view_;
  Problem bounds_;  ///< the costs and bounds of `priced()`, with no entries
  std::vector<Members> members_;
  std::vector<int> place_;  ///< of each column in its window
  int links_ = 0;
};

}  // namespace headrace::lp::detail

/// Which rows and columns of a sequence of LPs belong in its working set.
///
/// Each that came near to changing its place in the basis stays for a few more LPs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include <headrace/lp/detail/parts/tally.hpp>
#include <headrace/lp/result.hpp>

namespace headrace::lp::detail {

class Tenures {
 public:
  Tenures() = default;

  /// With nothing known, all belong but the columns that only let one row give way at a price.
  explicit Tenures(const ProblemView& view)
      : rows_(view.rows(), 1), columns_(view.columns(), 1), penalties_(view.columns()) {
    std::vector<int> uses(view.columns());
    for (const int j : view.entry_column) ++uses[j];
    for (int j = 0; j < view.columns(); ++j) {
      penalties_[j] = uses[j] == 1 && view.cost[j] > 0 && view.column_upper[j] == infinity;
      if (penalties_[j]) columns_[j] = 0;
    }
  }

  [[nodiscard]] bool fit(const ProblemView& view) const {
    return std::ssize(rows_) == view.rows() && std::ssize(columns_) == view.columns();
  }
  [[nodiscard]] bool has_row(int row) const { return rows_[row] > 0; }
  [[nodiscard]] bool has_column(int column) const { return columns_[column] > 0; }

  /// For this LP alone.
  void keep_column(int column) { columns_[column] = std::max<std::uint8_t>(columns_[column], 1); }

  /// For a part that has no optimum: keeps every column, and says whether that adds any. Later LPs
  /// are likely to fare the same, so from now on only the penalties are held.
  [[nodiscard]] bool release_columns() {
    holds_only_penalties_ = true;
    const bool any = std::find(columns_.begin(), columns_.end(), 0) != columns_.end();
    for (int j = 0; j < std::ssize(columns_); ++j) keep_column(j);
    return any;
  }

  /// Keeps every column but the penalties.
  void release_most() {
    for (int j = 0; j < std::ssize(columns_); ++j) {
      if (!penalties_[j]) keep_column(j);
    }
  }

  void add_row(int row) { rows_[row] = full; }
  void add_column(int column) { columns_[column] = full; }

  /// Goes on to the next LP, after an optimum of `view`.
  void renew(const ProblemView& view, const Result& optimum) {
    if (!fit(view)) *this = Tenures{view};
    for (std::vector<std::uint8_t>* all : {&rows_, &columns_}) {
      for (std::uint8_t& left : *all) left = static_cast<std::uint8_t>((std::max)(left - 1, 0));
    }
    add_near(view, optimum);
    if (holds_only_penalties_) release_most();
  }

  /// Adds the rows that are near a bound or past it, and the columns that little holds on theirs.
  void add_near(const ProblemView& view, const Result& result) {
    constexpr double near_bound = 0.02;    // of a row's terms
    constexpr double loosely_held = 0.05;  // of the terms of a reduced cost
    for (int i = 0; i < view.rows(); ++i) {
      const Tally row = activity(view, i, result.values);
      if ((std::min)(row.sum - view.row_lower[i], view.row_upper[i] - row.sum) <=
          near_bound * row.size)
        add_row(i);
    }
    const std::vector<Tally> rates = reduced_costs(view, result.duals);
    for (int j = 0; j < view.columns(); ++j) {
      if (std::abs(rates[j].sum) <= loosely_held * rates[j].size) add_column(j);
    }
  }

 private:
  static constexpr std::uint8_t full = 3;  ///< LPs

  std::vector<std::uint8_t> rows_;  ///< for how many more LPs each stays
  std::vector<std::uint8_t> columns_;
  std::vector<bool> penalties_;
  bool holds_only_penalties_ = false;
};

}  // namespace headrace::lp::detail

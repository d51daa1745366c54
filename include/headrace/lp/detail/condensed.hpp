/// A problem without the rows that only say what one column is the sum of, such as a flow of its
/// pieces. The sum stands wherever that column stood.
///
/// With the row, a simplex pivots for each piece that fills. Without it, pieces flip between their
/// bounds. Solvers' own presolves leave such rows alone, because the matrix grows.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/core/detail/memory.hpp>
#include <headrace/lp/detail/numeric_range.hpp>
#include <headrace/lp/result.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp::detail {

class Condensed {
 public:
  /// It refers to the view's arrays. There must be no integers.
  explicit Condensed(const ProblemView& view) : view_{view}, sum_of_(view.columns(), kept) {
    std::vector<int> uses(view.columns());
    for (const int j : view.entry_column) ++uses[j];
    for (int i = 0; i < view.rows(); ++i) consider(i, uses);
  }

  [[nodiscard]] int rows_dropped() const { return static_cast<int>(sums_.size()); }

  /// Whether enough rows go to pay for the copy.
  [[nodiscard]] bool worthwhile() const {
    constexpr int rows_for_each_dropped = 10;  // at the most
    return rows_for_each_dropped * rows_dropped() >= view_.rows();
  }

  /// None, if it would have no entry, or a number out of the range that solvers get.
  [[nodiscard]] std::optional<Problem> problem() const {
    Problem made;
    std::vector<int> place(view_.columns(), -1);
    for (int j = 0; j < view_.columns(); ++j) {
      if (sum_of_[j] < 0)
        place[j] = made.add_column({view_.column_lower[j], view_.column_upper[j]}, view_.cost[j]);
    }
    for (const Sum& sum : sums_) {
      const double cost = view_.cost[view_.entry_column[sum.entry]];
      for (int k = view_.row_start[sum.row]; k < view_.row_start[sum.row + 1]; ++k) {
        if (k != sum.entry) made.cost[place[view_.entry_column[k]]] += cost * share(sum, k);
      }
    }
    headrace::detail::make_room(view_.entries() + fill_, made.entry_column, made.entry_value);

    auto next = sums_.begin();
    for (int i = 0; i < view_.rows(); ++i) {
      if (next != sums_.end() && next->row == i) {
        ++next;
      } else {
        add_row(i, place, made);
      }
    }
    const auto unfit = [](double value) {
      return std::abs(value) < least_entry || std::abs(value) > most_entry;
    };
    const auto vast = [](double cost) { return std::abs(cost) > most_value; };
    if (made.entries() == 0 ||
        std::any_of(made.entry_value.begin(), made.entry_value.end(), unfit) ||
        std::any_of(made.cost.begin(), made.cost.end(), vast))
      return std::nullopt;
    return made;
  }

  /// A result of `problem()`, as one of the view. The columns that were replaced are basic.
  [[nodiscard]] Result expand(Result result) const {
    const int columns = view_.columns() - rows_dropped();
    const int rows = view_.rows() - rows_dropped();
    if (fits(result.basis, columns, rows)) {
      result.basis = {with_columns(result.basis.columns, Position::basic),
                      with_rows(result.basis.rows, Position::lower)};
    } else {
      result.basis = {};
    }
    if (std::cmp_equal(result.values.size(), columns)) {
      result.values = with_columns(result.values, 0.0);
      for (const Sum& sum : sums_) {
        double value = constant(sum);
        for (int k = view_.row_start[sum.row]; k < view_.row_start[sum.row + 1]; ++k)
          value += share(sum, k) * result.values[view_.entry_column[k]];
        result.values[view_.entry_column[sum.entry]] = value;
      }
    }
    if (std::cmp_equal(result.duals.size(), rows) && rows > 0) {
      result.duals = with_rows(result.duals, 0.0);
      std::vector<double> left(view_.cost.begin(), view_.cost.end());
      for (int i = 0; i < view_.rows(); ++i) {
        for (int k = view_.row_start[i]; k < view_.row_start[i + 1]; ++k)
          left[view_.entry_column[k]] -= result.duals[i] * view_.entry_value[k];
      }
      for (const Sum& sum : sums_)
        result.duals[sum.row] = left[view_.entry_column[sum.entry]] / view_.entry_value[sum.entry];
    }
    return result;
  }

 private:
  /// A part's coefficient beside the sum's, beyond which the wider rows would be badly scaled.
  static constexpr Interval fair_rates{1e-3, 1e3};

  static constexpr int kept = -1;
  /// Past these, the wider rows cost a solver more than the pivots that it saves.
  static constexpr int most_parts = 16;
  static constexpr int most_uses = 8;

  /// A row, and its entry for the column that the rest add up to.
  struct Sum {
    int row = 0;
    int entry = 0;
  };

  [[nodiscard]] double constant(Sum sum) const {
    return view_.row_lower[sum.row] / view_.entry_value[sum.entry];
  }
  [[nodiscard]] double share(Sum sum, int k) const {
    return -view_.entry_value[k] / view_.entry_value[sum.entry];
  }

  /// A row goes if all its columns but one are in no other row, and that one's bounds follow from
  /// theirs.
  void consider(int row, const std::vector<int>& uses) {
    const int first = view_.row_start[row];
    const int parts = view_.row_start[row + 1] - first - 1;
    if (view_.row_lower[row] != view_.row_upper[row] || parts < 2 || parts > most_parts) return;
    Sum sum{row, first};
    for (int k = first; k <= first + parts; ++k) {
      if (uses[view_.entry_column[k]] > uses[view_.entry_column[sum.entry]]) sum.entry = k;
    }
    const int whole = view_.entry_column[sum.entry];
    if (sum_of_[whole] != kept || uses[whole] > most_uses) return;
    Interval reach{constant(sum), constant(sum)};
    for (int k = first; k <= first + parts; ++k) {
      const int j = view_.entry_column[k];
      const double rate = share(sum, k);
      if (k == sum.entry) continue;
      if (uses[j] > 1 || !fair_rates.contains(std::abs(rate))) return;
      reach =
          headrace::detail::add_scaled(reach, rate, {view_.column_lower[j], view_.column_upper[j]});
    }
    const auto noise = [](double bound) {
      return headrace::detail::rounding_share * (1 + std::abs(bound));
    };
    const Interval own{view_.column_lower[whole], view_.column_upper[whole]};
    if (!(reach.lower >= own.lower - noise(own.lower) &&
          reach.upper <= own.upper + noise(own.upper)))
      return;

    sum_of_[whole] = rows_dropped();
    sums_.push_back(sum);
    fill_ += static_cast<std::size_t>(parts) * uses[whole];
  }

  void add_row(int row, const std::vector<int>& place, Problem& made) const {
    double moved = 0;
    for (int k = view_.row_start[row]; k < view_.row_start[row + 1]; ++k) {
      const int j = view_.entry_column[k];
      const double value = view_.entry_value[k];
      if (sum_of_[j] < 0) {
        made.add_entry(place[j], value);
        continue;
      }
      const Sum sum = sums_[sum_of_[j]];
      moved += value * constant(sum);
      for (int m = view_.row_start[sum.row]; m < view_.row_start[sum.row + 1]; ++m) {
        if (m != sum.entry) made.add_entry(place[view_.entry_column[m]], value * share(sum, m));
      }
    }
    made.close_row({view_.row_lower[row] - moved, view_.row_upper[row] - moved});
  }

  template <std::copyable T>
  [[nodiscard]] std::vector<T> with_columns(const std::vector<T>& some, T filler) const {
    std::vector<T> all(view_.columns(), filler);
    auto next = some.begin();
    for (int j = 0; j < view_.columns(); ++j) {
      if (sum_of_[j] < 0) all[j] = *next++;
    }
    return all;
  }

  template <std::copyable T>
  [[nodiscard]] std::vector<T> with_rows(const std::vector<T>& some, T filler) const {
    std::vector<T> all(view_.rows(), filler);
    auto next = some.begin();
    auto sum = sums_.begin();
    for (int i = 0; i < view_.rows(); ++i) {
      if (sum != sums_.end() && sum->row == i) {
        ++sum;
      } else {
        all[i] = *next++;
      }
    }
    return all;
  }

  ProblemView view_;
  std::vector<int> sum_of_;  ///< for each column, the sum that replaces it, or `kept`
  std::vector<Sum> sums_;    ///< in the order of their rows
  std::size_t fill_ = 0;
};

}  // namespace headrace::lp::detail

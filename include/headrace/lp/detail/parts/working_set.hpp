/// The part of a large LP that is likely to matter, going by the optimum of a similar one.
///
/// Rows that were far from their bounds are left out, and columns that rested firmly on a bound are
/// held there. A row that then has one column becomes its bound, so that a simplex can flip the
/// column without a pivot. An optimum of the part is one of the whole only once `grow` finds
/// nothing to add.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/parts/tenures.hpp>

namespace headrace::lp::detail {

class WorkingSet {
 public:
  /// `basis` must fit the view. It refers to the view's arrays.
  WorkingSet(const ProblemView& view, const Basis& basis, const Tenures& tenures)
      : view_{view},
        whole_{.values = std::vector<double>(view.columns()), .basis = basis},
        place_(view.columns(), held) {
    for (int j = 0; j < view.columns(); ++j) {
      const Position position = basis.columns[j];
      const Interval bounds{view.column_lower[j], view.column_upper[j]};
      if (position == Position::basic || position == Position::zero ||
          (tenures.has_column(j) && bounds.width() > 0)) {
        place_[j] = part_.add_column(bounds, view.cost[j]);
        basis_.columns.push_back(position);
      } else {
        whole_.values[j] = position == Position::lower ? bounds.lower : bounds.upper;
      }
    }
    sides_.resize(part_.columns());
    part_.entry_column.reserve(view.entries());
    part_.entry_value.reserve(view.entries());
    for (int i = 0; i < view.rows(); ++i) add_row(i, tenures.has_row(i));
    close_open_columns();
    close_open_rows();
  }

  /// Whether a solver can take the part, and its basis.
  [[nodiscard]] bool usable() const {
    return part_.entries() > 0 && fits(basis_, part_.columns(), part_.rows());
  }
  [[nodiscard]] ProblemView view() const { return view_of(part_); }
  [[nodiscard]] const Basis& basis() const { return basis_; }

  /// Whether an optimum of the part rests on a bound that the whole does not have.
  [[nodiscard]] bool is_cramped(const Result& found) const {
    return std::any_of(closed_.begin(), closed_.end(), [&](const std::pair<int, Position>& side) {
      return found.basis.columns[side.first] == side.second;
    });
  }

  /// An optimum of the part, with its duals and basis, in the terms of the whole.
  [[nodiscard]] Result expand(const Result& found) const {
    Result result = whole_;
    result.status = found.status;
    result.duals.resize(view_.rows());
    std::fill(result.basis.rows.begin(), result.basis.rows.end(), Position::basic);
    for (int k = 0; k < part_.rows(); ++k) {
      result.duals[rows_[k]] = found.duals[k];
      result.basis.rows[rows_[k]] = found.basis.rows[k];
    }
    const std::vector<Tally> rates = reduced_costs(view(), found.duals);
    for (int j = 0; j < view_.columns(); ++j) {
      const int k = place_[j];
      if (k == held) continue;
      result.values[j] = found.values[k];
      Position& position = result.basis.columns[j] = found.basis.columns[k];
      if (position == Position::basic || position == Position::zero) continue;
      if (part_.column_lower[k] == part_.column_upper[k])
        position = rates[k].sum < 0 ? Position::upper : Position::lower;
      const bool upper = position == Position::upper;
      const Limit limit = upper ? sides_[k].upper : sides_[k].lower;
      if (limit.row < 0) continue;
      const double coefficient = view_.entry_value[limit.entry];
      result.duals[limit.row] = rates[k].sum / coefficient;
      result.basis.rows[limit.row] = upper == (coefficient > 0) ? Position::upper : Position::lower;
      position = Position::basic;
    }
    return result;
  }

  /// Gives tenure to each row that a result of `expand` breaks, and to each held column that could
  /// improve it. Says whether there was any.
  [[nodiscard]] bool grow(Tenures& tenures, const Result& result) const {
    constexpr double tolerance = 1e-7;  // as solvers have it
    constexpr double noise = 1e-11;     // of a sum's terms
    bool any = false;
    for (const int i : left_out_) {
      const Tally row = activity(view_, i, result.values);
      if ((std::max)(view_.row_lower[i] - row.sum, row.sum - view_.row_upper[i]) <=
          tolerance + noise * row.size)
        continue;
      // One with tenure was left out because all its columns are held.
      for (int k = view_.row_start[i]; tenures.has_row(i) && k < view_.row_start[i + 1]; ++k)
        tenures.add_column(view_.entry_column[k]);
      tenures.add_row(i);
      any = true;
    }
    const std::vector<Tally> rates = reduced_costs(view_, result.duals);
    for (int j = 0; j < view_.columns(); ++j) {
      if (place_[j] != held || view_.column_lower[j] == view_.column_upper[j]) continue;
      const double gain = result.basis.columns[j] == Position::lower ? -rates[j].sum : rates[j].sum;
      if (gain <= tolerance + noise * rates[j].size) continue;
      tenures.add_column(j);
      any = true;
    }
    if (any) tenures.add_near(view_, result);
    return any;
  }

 private:
  static constexpr int held = -1;
  /// A bound that is made here is no larger than this.
  static constexpr double modest = 1e7;

  /// The row that a bound of a column stands for, if any.
  struct Limit {
    int row = -1;
    int entry = 0;  ///< the column's, in the whole
  };
  struct Sides {
    Limit lower{};
    Limit upper{};
  };

  void add_row(int row, bool wanted) {
    const Position position = whole_.basis.rows[row];
    const int first = part_.entries();
    double moved = 0;
    int last = 0;
    for (int k = view_.row_start[row]; k < view_.row_start[row + 1]; ++k) {
      const int j = view_.entry_column[k];
      if (place_[j] == held) {
        moved += view_.entry_value[k] * whole_.values[j];
      } else {
        part_.add_entry(place_[j], view_.entry_value[k]);
        last = k;
      }
    }
    const Interval bounds{view_.row_lower[row] - moved, view_.row_upper[row] - moved};
    const int count = part_.entries() - first;
    if (count != 1 || !becomes_bound({row, last}, bounds)) {
      if (count > 0 && (wanted || position != Position::basic)) {
        part_.close_row(bounds);
        rows_.push_back(row);
        basis_.rows.push_back(position);
        return;
      }
      left_out_.push_back(row);
    }
    part_.entry_column.resize(first);
    part_.entry_value.resize(first);
  }

  /// Makes bounds of a row whose one entry is the last of the part, unless they would cross.
  [[nodiscard]] bool becomes_bound(Limit limit, Interval bounds) {
    const int k = part_.entry_column.back();
    const double coefficient = part_.entry_value.back();
    const Interval implied = headrace::detail::add_scaled({0, 0}, 1 / coefficient, bounds);
    const Interval both = intersection(implied, {part_.column_lower[k], part_.column_upper[k]});
    const Position position = whole_.basis.rows[limit.row];
    const auto is_fit = [](double bound) { return std::isinf(bound) || std::abs(bound) <= modest; };
    if (both.empty() || !is_fit(both.lower) || !is_fit(both.upper) ||
        basis_.columns[k] == Position::zero ||
        (position != Position::basic && basis_.columns[k] != Position::basic))
      return false;
    if (std::exchange(part_.column_lower[k], both.lower) < both.lower) sides_[k].lower = limit;
    if (std::exchange(part_.column_upper[k], both.upper) > both.upper) sides_[k].upper = limit;
    if (position != Position::basic)
      basis_.columns[k] =
          (position == Position::upper) == (coefficient > 0) ? Position::upper : Position::lower;
    return true;
  }

  /// With two bounds on everything any basis suits the dual simplex, which is then far quicker than
  /// the primal. So the open side of a column that is not basic gets a far bound, which
  /// `is_cramped` watches.
  void close_open_columns() {
    constexpr double room = 10;  // times the largest bound
    double largest = 1;
    for (const std::vector<double>* bounds :
         {&part_.column_lower, &part_.column_upper, &part_.row_lower, &part_.row_upper}) {
      for (const double bound : *bounds)
        largest = std::abs(bound) < modest ? (std::max)(largest, std::abs(bound)) : largest;
    }
    for (int k = 0; k < part_.columns(); ++k) {
      if (basis_.columns[k] == Position::basic ||
          std::isinf(part_.column_lower[k]) == std::isinf(part_.column_upper[k]))
        continue;
      closed_.emplace_back(k,
                           std::isinf(part_.column_lower[k]) ? Position::lower : Position::upper);
      if (std::isinf(part_.column_lower[k]))
        part_.column_lower[k] = part_.column_upper[k] - room * largest;
      if (std::isinf(part_.column_upper[k]))
        part_.column_upper[k] = part_.column_lower[k] + room * largest;
    }
  }

  /// Gives each row's open side a bound that the columns cannot reach.
  void close_open_rows() {
    for (int i = 0; i < part_.rows(); ++i) {
      if (std::isfinite(part_.row_upper[i] - part_.row_lower[i])) continue;
      Interval reach{0, 0};
      for (int k = part_.row_start[i]; k < part_.row_start[i + 1]; ++k) {
        const int j = part_.entry_column[k];
        reach = headrace::detail::add_scaled(reach, part_.entry_value[k],
                                             {part_.column_lower[j], part_.column_upper[j]});
      }
      if (std::isinf(part_.row_lower[i]) && std::abs(reach.lower) < modest)
        part_.row_lower[i] = (std::min)(reach.lower, part_.row_upper[i]) - 1;
      if (std::isinf(part_.row_upper[i]) && std::abs(reach.upper) < modest)
        part_.row_upper[i] = (std::max)(reach.upper, part_.row_lower[i]) + 1;
    }
  }

  ProblemView view_;
  Result whole_;            ///< the values of the held columns, and the basis that was given
  std::vector<int> place_;  ///< of each column in the part, or `held`
  Problem part_;
  Basis basis_;                ///< of the part
  std::vector<int> rows_;      ///< for each row of the part, that of the whole
  std::vector<int> left_out_;  ///< the rows that are neither rows nor bounds of the part
  std::vector<std::pair<int, Position>> closed_;  ///< the sides of columns that have a far bound
  std::vector<Sides> sides_;                      ///< for each column of the part
};

}  // namespace headrace::lp::detail

/// Refuses what is not a problem, and rewrites the rest in the one form that all solvers accept.
///
/// No row or column moves, so an index means the same before and after.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/naming.hpp>
#include <headrace/lp/survey.hpp>

namespace headrace::lp::detail {

using headrace::detail::fail;
using headrace::detail::show;

/// What rounding may leave of a sum of everyday numbers that should be zero.
inline constexpr double residue = 1e-11;

[[nodiscard]] inline double flushed(double value) {
  return std::abs(value) < negligible ? 0.0 : value;
}

/// Whether `lower` exceeds `upper` by more than rounding explains.
[[nodiscard]] inline bool crossed(double lower, double upper) {
  return lower - upper >
         residue + headrace::detail::rounding_share * (std::min)(std::abs(lower), std::abs(upper));
}

template <std::invocable Name>
void normalize_bounds(double& lower, double& upper, Name name) {
  if (!(lower < huge) || !(upper > -huge)) {
    fail("{}: its bounds are {} and {}. Give a lower bound below {:g} and an upper above {:g}.",
         name(), lower, upper, huge, -huge);
  }
  lower = lower <= -huge ? -infinity : flushed(lower);
  upper = upper >= huge ? infinity : flushed(upper);
  if (lower > upper && !crossed(lower, upper)) {
    lower = upper = std::abs(lower) < std::abs(upper) ? lower : upper;
  }
}

/// Removes the entries smaller than `least`, which is above zero.
inline void drop_entries(Problem& p, double least) {
  int kept = 0;
  for (int i = 0, k = 0; i < p.rows(); ++i) {
    for (; k < p.row_start[i + 1]; ++k) {
      if (std::abs(p.entry_value[k]) < least) continue;
      p.entry_column[kept] = p.entry_column[k];
      p.entry_value[kept++] = p.entry_value[k];
    }
    p.row_start[i + 1] = kept;
  }
  p.entry_column.resize(kept);
  p.entry_value.resize(kept);
}

inline void merge_entries(Problem& p, const NameSource& names) {
  std::vector<int> place(p.columns(), -1);  // each column's first entry in the latest row with one
  for (int i = 0; i < p.rows(); ++i) {
    for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      const int j = p.entry_column[k];
      if (j < 0 || j >= p.columns()) {
        fail("{}: has an entry in column {}, but there are {} columns. Add the column first.",
             row_name(names, i), j, p.columns());
      }
      if (place[j] < p.row_start[i]) place[j] = k;
      double& total = p.entry_value[place[j]];
      if (place[j] != k) {
        total = headrace::detail::add_cancelling(total, std::exchange(p.entry_value[k], 0.0));
      }
      if (!(std::abs(total) < huge)) {
        fail(
            "{}: the coefficient of {} is {}. Give a number of size below {:g}, in other units "
            "if need be.",
            row_name(names, i), column_name(names, j), total, huge);
      }
    }
  }
  drop_entries(p, negligible);
}

inline void normalize_integers(Problem& p) {
  constexpr double whole_tolerance = 1e-9;  // a bound this near a whole number is that number
  std::sort(p.integers.begin(), p.integers.end());
  p.integers.erase(std::unique(p.integers.begin(), p.integers.end()), p.integers.end());
  for (const int j : p.integers) {
    if (j < 0 || j >= p.columns()) {
      fail("problem: column {} is listed as an integer, but there are {} columns. Add it first.", j,
           p.columns());
    }
    p.column_lower[j] = std::ceil(p.column_lower[j] - whole_tolerance) + 0.0;
    p.column_upper[j] = std::floor(p.column_upper[j] + whole_tolerance) + 0.0;
  }
}

/// Checks every number, merges repeated entries, and tidies bounds. Those that truly cross remain.
inline void normalize(Problem& p, const NameSource& names) {
  if (!std::isfinite(p.offset)) {
    fail("objective: its constant is {}. Give a finite number.", p.offset);
  }
  for (int j = 0; j < p.columns(); ++j) {
    const auto name = [&] { return column_name(names, j); };
    if (!(std::abs(p.cost[j]) < huge)) {
      fail("{}: its cost has size {}. Give a number of size below {:g}, in other units if need be.",
           name(), std::abs(p.cost[j]), huge);
    }
    p.cost[j] = flushed(p.cost[j]);
    normalize_bounds(p.column_lower[j], p.column_upper[j], name);
  }
  for (int i = 0; i < p.rows(); ++i) {
    normalize_bounds(p.row_lower[i], p.row_upper[i], [&] { return row_name(names, i); });
  }
  merge_entries(p, names);
  normalize_integers(p);
}

/// Frees the empty rows that hold. Returns why a normalized problem is plainly infeasible, if so.
/// The message gives rows' bounds as they were before any `row_factors`.
[[nodiscard]] inline std::string settle(Problem& p, const NameSource& names,
                                        const std::vector<double>& row_factors = {}) {
  for (int j = 0; j < p.columns(); ++j) {
    if (p.column_lower[j] <= p.column_upper[j]) continue;
    const bool whole = std::binary_search(p.integers.begin(), p.integers.end(), j);
    return headrace::detail::formatted("{}: {}it must be at least {} and at most {}.",
                                       column_name(names, j), whole ? "as a whole number, " : "",
                                       show(p.column_lower[j], {}, 15),
                                       show(p.column_upper[j], {}, 15));
  }
  for (int i = 0; i < p.rows(); ++i) {
    double& lower = p.row_lower[i];
    double& upper = p.row_upper[i];
    const bool empty = p.row_start[i] == p.row_start[i + 1];
    if (lower > upper || (empty && (crossed(lower, 0) || crossed(0, upper)))) {
      const double factor = row_factors.empty() ? 1 : row_factors[i];
      return headrace::detail::formatted(
          "{}: it {}must be at least {} and at most {}.", row_name(names, i),
          empty ? "has no variables, so it is 0, but " : "", show(lower / factor, {}, 15),
          show(upper / factor, {}, 15));
    }
    if (!empty) continue;
    lower = -infinity;
    upper = infinity;
  }
  return {};
}

}  // namespace headrace::lp::detail

/// The definitions of `lp/mps.hpp`.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/portable.hpp>
#include <headrace/lp/mps.hpp>

namespace headrace::lp {

namespace detail {

/// Whether a reader that adds the range to the lower bound arrives at exactly the upper.
[[nodiscard]] inline bool range_rises_exactly(double lower, double upper) {
  return lower + (upper - lower) == upper;
}

[[nodiscard]] inline char mps_row_type(Interval row) {
  if (row.lower == row.upper) return 'E';
  if (std::isinf(row.lower)) return std::isinf(row.upper) ? 'N' : 'L';
  return std::isinf(row.upper) || range_rises_exactly(row.lower, row.upper) ? 'G' : 'L';
}

inline void write_mps_columns(std::string& text, const Problem& p, const Names& names) {
  const ColumnMatrix matrix = by_columns(view_of(p));
  const double sign = p.sense == Sense::maximize ? -1 : 1;
  text += "COLUMNS\n";
  for (int j = 0; j < p.columns(); ++j) {
    const bool whole = std::binary_search(p.integers.begin(), p.integers.end(), j);
    if (whole) text += " MARKER 'MARKER' 'INTORG'\n";
    if (p.cost[j] != 0 || matrix.start[j] == matrix.start[j + 1]) {
      text += headrace::detail::formatted(" {} objective {}\n", names.columns[j],
                                          sign * p.cost[j] + 0.0);
    }
    for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k) {
      text += headrace::detail::formatted(" {} {} {}\n", names.columns[j],
                                          names.rows[matrix.row[k]], matrix.value[k]);
    }
    if (whole) text += " MARKER 'MARKER' 'INTEND'\n";
  }
}

/// Spells out both bounds, for readers differ on the defaults of integers and negative bounds.
inline void write_mps_bounds(std::string& text, const std::string& name, Interval bounds) {
  if (bounds.lower == bounds.upper) {
    text += headrace::detail::formatted(" FX BOUND {} {}\n", name, bounds.lower);
  } else if (bounds == Interval{}) {
    text += headrace::detail::formatted(" FR BOUND {}\n", name);
  } else {
    text += std::isinf(bounds.lower)
                ? headrace::detail::formatted(" MI BOUND {}\n", name)
                : headrace::detail::formatted(" LO BOUND {} {}\n", name, bounds.lower);
    text += std::isinf(bounds.upper)
                ? headrace::detail::formatted(" PL BOUND {}\n", name)
                : headrace::detail::formatted(" UP BOUND {} {}\n", name, bounds.upper);
  }
}

}  // namespace detail

HEADRACE_INLINE std::string to_mps(const Problem& problem, const Names& names) {
  const auto holds_range = [](double lower, double upper) {
    return upper - lower < huge && (detail::range_rises_exactly(lower, upper) ||
                                    detail::range_rises_exactly(-upper, -lower));
  };
  const auto [p, plain] = detail::portable(problem, names, {true, holds_range});

  std::string text;
  if (p.sense == Sense::maximize) {
    text += "* A maximization, written as the minimization of its negative: negate the optimum.\n";
  }
  text += "NAME headrace FREE\nROWS\n N objective\n";
  std::string sides = "RHS\n";
  std::string ranges = "RANGES\n";
  for (int i = 0; i < p.rows(); ++i) {
    const Interval row{p.row_lower[i], p.row_upper[i]};
    const char type = detail::mps_row_type(row);
    const double side = type == 'L' ? row.upper : row.lower;
    text += headrace::detail::formatted(" {} {}\n", type, plain.rows[i]);
    if (type != 'N' && side != 0)
      sides += headrace::detail::formatted(" RHS {} {}\n", plain.rows[i], side);
    if (type != 'E' && std::isfinite(row.width())) {
      ranges += headrace::detail::formatted(" RANGES {} {}\n", plain.rows[i], row.width());
    }
  }
  detail::write_mps_columns(text, p, plain);
  text += sides + ranges + "BOUNDS\n";
  for (int j = 0; j < p.columns(); ++j) {
    detail::write_mps_bounds(text, plain.columns[j], {p.column_lower[j], p.column_upper[j]});
  }
  return text + "ENDATA\n";
}

}  // namespace headrace::lp

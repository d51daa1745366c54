/// The definitions of `lp/lp_format.hpp`.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <string>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/portable.hpp>
#include <headrace/lp/lp_format.hpp>

namespace headrace::lp {

namespace detail {

/// Adds a term, on a new line if this one is full.
inline void write_lp_term(std::string& text, double value, const std::string& name) {
  constexpr std::size_t full_line = 72;  // characters
  if (text.size() - text.rfind('\n') > full_line) text += "\n  ";
  text += value < 0 ? " - " : " + ";
  if (std::abs(value) != 1) text += headrace::detail::formatted("{} ", std::abs(value));
  text += name;
}

inline void write_lp_row(std::string& text, const Problem& p, const Names& names, int i) {
  const Interval row{p.row_lower[i], p.row_upper[i]};
  if (row == Interval{}) return;
  text += headrace::detail::formatted(" {}:", names.rows[i]);
  if (p.row_start[i] == p.row_start[i + 1]) write_lp_term(text, 0, names.columns.front());
  for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
    write_lp_term(text, p.entry_value[k], names.columns[p.entry_column[k]]);
  }
  text += std::isinf(row.lower)
              ? headrace::detail::formatted(" <= {}\n", row.upper)
              : headrace::detail::formatted(" {} {}\n", row.width() == 0 ? "=" : ">=", row.lower);
}

[[nodiscard]] inline std::string lp_bounds(const std::string& name, Interval bounds) {
  if (bounds == Interval{}) return headrace::detail::formatted(" {} free\n", name);
  if (bounds.width() == 0) return headrace::detail::formatted(" {} = {}\n", name, bounds.lower);
  if (std::isinf(bounds.upper))
    return headrace::detail::formatted(" {} >= {}\n", name, bounds.lower);
  return headrace::detail::formatted(" {} <= {} <= {}\n", bounds.lower, name, bounds.upper);
}

}  // namespace detail

HEADRACE_INLINE std::string to_lp(const Problem& problem, const Names& names) {
  const auto [p, plain] =
      detail::portable(problem, names, {false, [](double, double) { return false; }});

  // Readers number the columns as they meet them, so the objective lists them all.
  std::string text = p.sense == Sense::maximize ? "Maximize\n objective:" : "Minimize\n objective:";
  for (int j = 0; j < p.columns(); ++j) detail::write_lp_term(text, p.cost[j], plain.columns[j]);
  text += "\nSubject To\n";
  for (int i = 0; i < p.rows(); ++i) detail::write_lp_row(text, p, plain, i);
  text += "Bounds\n";
  for (int j = 0; j < p.columns(); ++j) {
    text += detail::lp_bounds(plain.columns[j], {p.column_lower[j], p.column_upper[j]});
  }
  if (!p.integers.empty()) text += "Generals\n";
  for (const int j : p.integers) text += headrace::detail::formatted(" {}\n", plain.columns[j]);
  return text + "End\n";
}

}  // namespace headrace::lp

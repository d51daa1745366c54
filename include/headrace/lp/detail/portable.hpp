/// A problem and its names, recast so that every reader of MPS and LP files takes them alike.
///
/// The caller's columns and rows keep their order. What has to be added comes after them.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include <headrace/lp/detail/measure.hpp>
#include <headrace/lp/detail/normalize.hpp>

namespace headrace::lp::detail {

struct FileRules {
  bool brackets = false;  ///< a name may hold [ and ]
  /// Whether one row can have these two bounds, which are finite and rise.
  bool (*holds_range)(double lower, double upper) = nullptr;
};

/// Whether some reader would take a name for a number or a keyword.
[[nodiscard]] inline bool is_reserved(std::string name) {
  // All that the readers of CPLEX, Gurobi, Xpress, GLPK, Cbc and HiGHS trip on, and their kin.
  constexpr std::string_view keywords =
      " bin binaries binary bins bound bounds columns cones csection cuts delayed free gen gencons"
      " genconstrs general generals gens indicators int integer integers ints lazy lazycons marker"
      " max maximise maximize maximum min minimise minimize minimum name objname objsense p.i"
      " p.i. partial pwl pwlobj qcmatrix qmatrix qsection quadobj range ranges rhs rows s.c s.c."
      " s.i s.i. s.t s.t. s1 s2 scenario scenarios semi semis sets sos sos1 sos2 st st. subject"
      " subjectto such suchthat that to user usercuts ";
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const char first = name.front();
  return (first != '_' && (first < 'a' || first > 'z')) || first == 'e' ||
         name.starts_with("inf") || name.starts_with("nan") ||
         keywords.find(' ' + name + ' ') != std::string_view::npos;
}

/// At most 80 plain characters, which never include `~`.
[[nodiscard]] inline std::string plain_name(std::string name, bool brackets) {
  constexpr std::size_t longest = 79;  // leaves room for a leading underscore
  constexpr std::size_t kept_start = 48;
  if (name.size() > longest)
    name.replace(kept_start, name.size() - longest + 2, "..");  // the end holds the step
  for (char& c : name) {
    if (c == '[' || c == ']') {
      if (!brackets) c = c == '[' ? '(' : ')';
    } else if (!(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z') && !(c >= '0' && c <= '9') &&
               c != '.' && c != '(' && c != ')') {
      c = '_';
    }
  }
  return is_reserved(name) ? '_' + name : name;
}

/// `count` plain names. One that repeats ends in `~` and its index.
[[nodiscard]] inline std::vector<std::string> plain_names(const std::vector<std::string>& given,
                                                          int count, char letter, bool brackets) {
  std::vector<std::string> names;
  names.reserve(count);
  std::unordered_set<std::string> used{"objective", "constant"};
  for (int k = 0; k < count; ++k) {
    const bool named = std::cmp_less(k, given.size()) && !given[k].empty();
    std::string name =
        named ? plain_name(given[k], brackets) : headrace::detail::formatted("{}{}", letter, k);
    if (!used.insert(name).second) name += headrace::detail::formatted("~{}", k);
    names.push_back(std::move(name));
  }
  return names;
}

struct Portable {
  Problem problem{};
  Names names{};
};

/// Normalizes a problem. Its constant becomes the cost of a column fixed at 1, and an upper bound
/// that the format cannot hold beside the lower becomes a row. There is a column and a bounded row.
[[nodiscard]] inline Portable portable(Problem p, const Names& given, FileRules rules) {
  check_sizes(p);
  normalize(p, [&] { return given; });
  Names names{plain_names(given.columns, p.columns(), 'x', rules.brackets),
              plain_names(given.rows, p.rows(), 'r', rules.brackets)};
  if (p.offset != 0 || p.columns() == 0) {
    p.add_column({1, 1}, std::exchange(p.offset, 0.0));
    names.columns.emplace_back("constant");
  }
  bool any_bounded = false;
  for (int i = 0, rows = p.rows(); i < rows; ++i) {
    const Interval row{p.row_lower[i], p.row_upper[i]};
    any_bounded = any_bounded || row != Interval{};
    if (row.width() == 0 || row.width() == infinity) continue;
    if (!row.empty() && rules.holds_range(row.lower, row.upper)) continue;
    for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      p.add_entry(p.entry_column[k], p.entry_value[k]);
    }
    p.close_row({.upper = std::exchange(p.row_upper[i], infinity)});
    names.rows.push_back(names.rows[i] + "~upper");
  }
  for (int j = 0; j < p.columns(); ++j) {
    if (p.column_lower[j] <= p.column_upper[j]) continue;
    p.add_row({.upper = std::exchange(p.column_upper[j], infinity)}, {{j, 1}});
    names.rows.push_back(names.columns[j] + "~bound");
  }
  if (!any_bounded) {
    p.add_row({.lower = 0}, {});
    names.rows.emplace_back("always~true");
  }
  return {std::move(p), std::move(names)};
}

}  // namespace headrace::lp::detail

/// How a message names a row or a column. Names are made only when a message needs one.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace headrace::lp {

/// Makes a problem's names on request. It may be empty.
using NameSource = std::function<Names()>;

namespace detail {

[[nodiscard]] inline std::string name_in(const std::vector<std::string>& names, int index,
                                         const char* kind) {
  if (std::cmp_less(index, names.size()) && !names[index].empty()) return names[index];
  return fmt::format("{} {}", kind, index);
}

[[nodiscard]] inline std::string column_name(const NameSource& source, int column) {
  return name_in((source ? source() : Names{}).columns, column, "column");
}

[[nodiscard]] inline std::string row_name(const NameSource& source, int row) {
  return name_in((source ? source() : Names{}).rows, row, "row");
}

}  // namespace detail
}  // namespace headrace::lp

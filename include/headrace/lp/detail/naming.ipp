/// The definitions of `lp/naming.hpp`.
#pragma once

#include <fmt/format.h>
#include <headrace/core/error.hpp>

#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/naming.hpp>

namespace headrace::lp::detail {

[[nodiscard]] inline std::string name_in(const std::vector<std::string>& names, int index,
                                         const char* kind) {
  if (std::cmp_less(index, names.size()) && !names[index].empty()) return names[index];
  return headrace::detail::formatted("{} {}", kind, index);
}

HEADRACE_INLINE std::string column_name(const NameSource& source, int column) {
  return name_in((source ? source() : Names{}).columns, column, "column");
}

HEADRACE_INLINE std::string row_name(const NameSource& source, int row) {
  return name_in((source ? source() : Names{}).rows, row, "row");
}

}  // namespace headrace::lp::detail

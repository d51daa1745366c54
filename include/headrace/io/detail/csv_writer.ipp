/// The definitions of `io/csv_writer.hpp`.
#pragma once

#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/io/csv_writer.hpp>

namespace headrace::io {

HEADRACE_INLINE void CsvWriter::add(std::string_view cell) {
  const bool formula =
      !cell.empty() && std::string_view{"=+-@\t\r"}.find(cell[0]) != std::string_view::npos;
  const bool quoted = cell.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  if (quoted) text_ += '"';
  if (formula) text_ += '\'';
  for (const char c : cell) text_.append(c == '"' ? 2 : 1, c);
  if (quoted) text_ += '"';
}

}  // namespace headrace::io

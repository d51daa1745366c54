/// Tells a file that is no table by its start, so that the error can name what it is.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include <headrace/core/error.hpp>
#include <headrace/io/detail/records.hpp>

namespace headrace::io::detail {

inline void refuse_binary(std::string_view bytes, std::string_view source) {
  using Mark = std::pair<std::string_view, std::string_view>;
  constexpr std::array marks{Mark{"PK\3\4", "a workbook, or another zip archive"},
                             Mark{"\xD0\xCF\x11\xE0", "a workbook of Excel 2003 or earlier"},
                             Mark{"ZDSS", "a HEC-DSS file"}, Mark{"\x1F\x8B", "a gzip archive"},
                             Mark{"%PDF-", "a PDF document"}};
  for (const auto& [start, name] : marks) {
    if (bytes.starts_with(start))
      headrace::detail::fail("{}: this is not text, but {}. Export the table as CSV.", source,
                             name);
  }
}

/// A web page that only wraps a table of plain text passes.
inline void refuse_markup(std::string_view text, std::string_view source) {
  constexpr std::size_t sample_size = 65536;
  constexpr std::string_view blank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blank);
  if (first == std::string_view::npos) return;
  const std::string start = lower_case(text.substr(first, sample_size));
  const auto has = [&](std::string_view part) { return start.find(part) != std::string::npos; };
  const std::size_t second = start.find_first_not_of(blank, 1);
  const char next = second == std::string::npos ? ' ' : start[second];
  std::string_view name;
  if ((start[0] == '{' && next == '"') || (start[0] == '[' && (next == '{' || next == '[')))
    name = "JSON";
  if (start[0] == '<' && (next == '?' || has("</") || has("/>")) && !has("<pre") &&
      !has("begin data"))
    name = has("<html") ? "HTML" : "XML";
  if (!name.empty())
    headrace::detail::fail("{}: this is {}, which is not read. Export the table as CSV.", source,
                           name);
}

}  // namespace headrace::io::detail

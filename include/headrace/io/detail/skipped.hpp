/// Accounts for each line of a file that is not a part of its table.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io/detail/layout.hpp>

namespace headrace::io::detail {

/// `text` is the file as it was before it was split. Blank lines are not listed.
[[nodiscard]] inline std::vector<SkippedLine> skipped_lines(std::string_view text,
                                                            const Layout& layout,
                                                            const ReadOptions& options) {
  std::vector<SkippedLine> all;
  auto row = layout.rows.begin();
  const auto holds = [](const Record& record, int line) {
    return line >= record.line && line <= (std::max)(record.line, record.last_line);
  };
  for (int line = 1; !text.empty(); ++line) {
    const std::size_t end = (std::min)(text.find_first_of("\r\n"), text.size());
    const std::string_view own = trim(text.substr(0, end));
    text.remove_prefix(
        (std::min)(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
    while (row != layout.rows.end() && line > row->line && !holds(*row, line)) ++row;
    if ((row != layout.rows.end() && holds(*row, line)) || holds(layout.header, line) ||
        holds(layout.units, line) ||
        std::binary_search(layout.of_other_keys.begin(), layout.of_other_keys.end(), line) ||
        own.find_first_not_of(",;|\t\" ") == std::string_view::npos)
      continue;
    const bool past = options.last_line > 0 && line > options.last_line;
    const Skipped reason =
        past                                             ? Skipped::past_last_line
        : own.starts_with('#') || own.starts_with("\"#") ? Skipped::comment
        : row == layout.rows.end()                       ? Skipped::footnote
        : line < (layout.header.cells.empty() ? layout.rows[0] : layout.header).line
            ? Skipped::title
            : Skipped::rule;
    all.push_back({line, reason, std::string{own}});
  }
  return all;
}

}  // namespace headrace::io::detail

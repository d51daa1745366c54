/// What a `Sheet` holds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/io/detail/clock_columns.hpp>
#include <headrace/io/detail/encoding.hpp>
#include <headrace/io/detail/layout.hpp>

namespace headrace::io::detail {

/// A file's text, and the cells that were found in it. They are views of that text.
struct SheetText {
  std::shared_ptr<Decoded> decoded{};
  Layout layout{};
  Marks marks{};
  std::vector<SkippedLine> skipped{};
  std::vector<JoinedClock> clocks{};        ///< for each column
  std::vector<std::string> descriptions{};  ///< for each column, the name that a comment gives it
  bool is_rdf = false;
  /// Why the rows cannot be put in order. Those of one key may yet be.
  std::string disorder{};
};

/// The first column whose keys set apart the rows that are alike in column `by`, or else -1.
[[nodiscard]] inline int key_column(const Layout& layout, std::size_t by) {
  for (std::size_t i = 0; i < layout.header.cells.size(); ++i) {
    const std::string name = lower_case(layout.header[i]);
    if (i == by || name.find("dst") != std::string::npos ||
        name.find("flag") != std::string::npos || name.starts_with("tz"))
      continue;
    std::set<std::string_view> keys;
    std::set<std::pair<std::string_view, std::string_view>> pairs;
    for (const Record& row : layout.rows) {
      keys.insert(row[i]);
      if (!pairs.emplace(row[i], row[by]).second || 2 * keys.size() > layout.rows.size()) break;
    }
    if (keys.size() > 1 && 2 * keys.size() <= layout.rows.size() &&
        pairs.size() == layout.rows.size())
      return static_cast<int>(i);
  }
  return -1;
}

}  // namespace headrace::io::detail

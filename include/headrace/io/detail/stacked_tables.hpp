/// Tables of one form that stand one above the other, as in a USGS file of several stations.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/io/detail/row_kinds.hpp>

namespace headrace::io::detail {

/// Where each begins. There are none unless their headers differ, as those atop pages do not.
[[nodiscard]] inline std::vector<std::size_t> stacked_headers(const std::vector<Record>& records) {
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i + 1 < records.size(); ++i) {
    if (filled(records[i]) > 1 && !records[i][0].empty() && !has_value(records[i]) &&
        records[i].cells.size() == records[i + 1].cells.size() &&
        std::any_of(records[i + 1].cells.begin(), records[i + 1].cells.end(), is_plainly_time))
      all.push_back(i);
  }
  if (all.empty()) return all;
  const Record& last = records[all.back()];
  std::erase_if(all, [&](std::size_t i) { return records[i][0] != last[0]; });
  const auto differs = [&](std::size_t i) { return records[i].cells != last.cells; };
  return std::any_of(all.begin(), all.end(), differs) ? all : std::vector<std::size_t>{};
}

/// Keeps the one that has the keys of the option `where`, and returns the lines of the others.
[[nodiscard]] inline std::vector<int> pick_stacked_table(std::vector<Record>& records,
                                                         std::string_view source,
                                                         const ReadOptions& options) {
  const std::vector<std::size_t> headers = stacked_headers(records);
  if (headers.empty()) return {};
  const auto end_of = [&](std::size_t k) {
    return k + 1 < headers.size() ? headers[k + 1] : records.size();
  };
  std::vector<std::size_t> fitting;
  for (std::size_t k = 0; k < headers.size(); ++k) {
    const auto has = [&](const Key& key) {
      const std::vector<std::string_view>& names = records[headers[k]].cells;
      for (std::size_t i = 0; i < names.size(); ++i) {
        if (lower_case(names[i]) == lower_case(key.column))
          return lower_case(records[headers[k] + 1][i]) == lower_case(key.value);
      }
      return true;
    };
    if (std::all_of(options.where.begin(), options.where.end(), has)) fitting.push_back(k);
  }
  if (fitting.size() != 1) {
    const Record& first = records[headers[0] + 1];
    const Record& second = records[headers[1] + 1];
    std::size_t key = 0;
    while (key < first.cells.size() &&
           (first[key] == second[key] || first[key] != records[end_of(0) - 1][key]))
      ++key;
    headrace::detail::fail(
        "{}:{}: a second table begins here. Say which to read, with {}the options header_line and "
        "last_line (--header-line, --last-line).",
        source, records[headers[1]].line,
        key < first.cells.size() && records[headers[0]][key] == records[headers[1]][key]
            ? fmt::format("the option where (--where '{0}={1}' or '{0}={2}'), or with ",
                          records[headers[0]][key].substr(0, quoted_length),
                          first[key].substr(0, quoted_length), second[key].substr(0, quoted_length))
            : "");
  }
  std::vector<Record> kept;
  std::vector<int> others;
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (i < headers[0] || (i >= headers[fitting[0]] && i < end_of(fitting[0])))
      kept.push_back(records[i]);
    else
      others.push_back(records[i].line);
  }
  records = std::move(kept);
  return others;
}

}  // namespace headrace::io::detail

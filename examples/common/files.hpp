/// Finds a series in a folder and in a file, whatever its publisher called it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <headrace/io.hpp>

namespace hr = headrace;

namespace example {

/// The file of that name with any usual ending. If there is none, the one with ".csv".
inline std::filesystem::path file_called(const std::filesystem::path& folder,
                                         const std::string& stem) {
  for (const char* ending :
       {".csv", ".rdb", ".rdf", ".txt", ".tsv", ".xml", ".json", ".xlsx", ".dss"}) {
    if (std::filesystem::exists(folder / (stem + ending))) return folder / (stem + ending);
  }
  return folder / (stem + ".csv");
}

/// The column of that name. Or else the only one in a unit of that kind, or the only one with
/// numbers that has a usual name for such a series.
inline const hr::io::Column& likely_column(const hr::io::Sheet& sheet,
                                           const hr::io::Column& wanted) {
  const bool price = wanted.unit.starts_with('/');
  std::vector<int> by_unit;
  std::vector<int> by_name;
  for (const hr::io::Column& column : sheet.columns()) {
    if (sheet.has(wanted.name) || !sheet.has_numbers(column)) continue;
    const std::string amount = column.unit.substr(0, column.unit.find('/'));
    if (hr::io::conversion(column.unit, wanted.unit) ||
        (!price && amount != column.unit && hr::io::conversion(amount, "m3")))
      by_unit.push_back(column.position);
    const auto called = [&](const char* name) { return hr::io::same_name(column.name, name); };
    if (called("value") || (price ? column.name.ends_with("Price") || column.name.ends_with("price")
                                  : called("inflow") || called("flow") || called("discharge")))
      by_name.push_back(column.position);
  }
  const std::vector<int>& found = by_unit.empty() ? by_name : by_unit;
  return sheet.column_at(found.size() == 1 ? found[0] : sheet.find(wanted.name) + 1);
}

}  // namespace example

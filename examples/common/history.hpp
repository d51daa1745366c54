/// Reads a monthly record of inflows.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include <headrace/inflow/openings.hpp>
#include <headrace/io.hpp>

namespace example {

/// The columns of those names, in `unit`, by the column `month`. Empty cells and missing months are
/// gaps.
inline headrace::inflow::History read_history(const headrace::io::Sheet& sheet,
                                              const std::vector<std::string>& names,
                                              const std::string& unit) {
  std::vector<int> months;
  for (const std::chrono::year_month_day date : sheet.dates("month")) {
    const int month = 12 * static_cast<int>(date.year()) +
                      static_cast<int>(static_cast<unsigned>(date.month())) - 1;
    if (!months.empty() && month == months.back()) {
      throw headrace::Error{sheet.place(static_cast<int>(months.size())) +
                            ": this month is that of the row above. Give one row for each."};
    }
    if (!months.empty() && month < months.back())
      throw headrace::Error{sheet.place(static_cast<int>(months.size())) +
                            ": this month is before that of the row above. Sort the rows."};
    months.push_back(month);
  }
  headrace::inflow::History history{.names = names, .first_season = months[0] % 12};
  for (const std::string& name : names) {
    std::vector<double>& values =
        history.values.emplace_back(months.back() - months[0] + 1, std::nan(""));
    const std::vector<double> given = sheet.numbers({name, unit}, headrace::io::Gaps::allow);
    for (std::size_t row = 0; row < given.size(); ++row)
      values[months[row] - months[0]] = given[row];
  }
  return history;
}

}  // namespace example

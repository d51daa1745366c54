/// Joins a column of dates with the column beside it that has the time of day.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io/detail/row_kinds.hpp>

namespace headrace::io::detail {

/// What was joined to a column of dates.
struct JoinedClock {
  bool any = false;
  bool counts_from_1 = false;  ///< whole hours, of which some is 24 and none is 0
  bool doubtful = false;       ///< whole hours, of which none is 0 or 24
};

/// "00-01" as "00 - 01". Unless it `varies`, what follows the dash may be an offset.
[[nodiscard]] inline std::string spaced_range(std::string_view clock, bool varies) {
  const std::size_t dash = clock.find('-');
  const bool tight = dash != std::string_view::npos && dash > 0 && is_digit(clock[dash - 1]);
  if (!tight || (!varies && clock.find(':') != std::string_view::npos)) return std::string{clock};
  return fmt::format("{} - {}", clock.substr(0, dash), clock.substr(dash + 1));
}

/// The dates of column `i` take on the clock times, ranges or whole hours of the next.
[[nodiscard]] inline JoinedClock join_clock(std::vector<Record>& rows, std::size_t i,
                                            std::string_view name, std::deque<std::string>& store) {
  const std::string_view first = rows[0][i + 1];
  // A word is a name or a flag, though it may look like a zone, as WEST and EST do.
  if (!is_plainly_time(rows[0][i]) || first.find_first_of("0123456789+-") != 0) return {};
  const auto after_dash = [&](const Record& row) {
    return row[i + 1].substr((std::min)(row[i + 1].find('-'), row[i + 1].size()));
  };
  const auto differing = std::count_if(rows.begin(), rows.end(), [&](const Record& row) {
    return after_dash(row) != after_dash(rows[0]);
  });
  // An offset changes only with the seasons, and the end of a range with each row.
  const bool varies = differing > 0 && after_dash(rows[1]) != after_dash(rows[0]);
  const auto joined = [&](const Record& row) {
    return fmt::format("{} {}", row[i], spaced_range(row[i + 1], varies));
  };
  if (!is_time(joined(rows[0]))) return {};
  JoinedClock found{true};
  if (std::all_of(first.begin(), first.end(), is_digit)) {
    const std::string key = lower_case(name);
    const auto same_day = [&](const Record& a, const Record& b) { return a[i] == b[i]; };
    if ((key.find("hour") == std::string::npos && key.find("hr") == std::string::npos &&
         key != "he" && key != "time") ||
        std::adjacent_find(rows.begin(), rows.end(), same_day) == rows.end())
      return {};
    const auto has = [&](double hour) {
      return std::any_of(rows.begin(), rows.end(),
                         [&](const Record& row) { return parse_number(row[i + 1], '.') == hour; });
    };
    found.counts_from_1 = first.size() <= 2 && has(24) && !has(0);
    found.doubtful = first.size() <= 2 && !has(24) && !has(0);
  } else if (parse_number(first, '.') || parse_number(first, ',')) {
    return {};
  }
  for (Record& row : rows) {
    if (!row[i + 1].empty()) row.cells[i] = store.emplace_back(joined(row));
  }
  return found;
}

}  // namespace headrace::io::detail

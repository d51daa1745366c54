/// Puts the rows of a series in the order of time, so that a column can be read without its times.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/number.hpp>
#include <headrace/io/layout.hpp>
#include <headrace/io/time_column.hpp>

namespace headrace::io::detail {

[[nodiscard]] inline bool is_plainly_time(std::string_view cell) {
  return is_time(cell) && !parse_number(cell, '.') && !parse_number(cell, ',');
}

class RowOrder {
 public:
  RowOrder(std::vector<Record>& rows, const std::vector<Column>& columns, std::string_view source)
      : rows_{rows}, columns_{columns}, source_{source} {}

  /// Where a column of clock times follows one of dates, the dates take them on.
  void join_clocks(std::deque<std::string>& store) {
    for (std::size_t i = 0; i + 1 < columns_.size(); ++i) {
      const auto joined = [&](const Record& row) {
        return fmt::format("{} {}", row[i], row[i + 1]);
      };
      if (rows_[0][i + 1].find(':') == std::string_view::npos || !is_plainly_time(rows_[0][i]) ||
          !is_time(joined(rows_[0])))
        continue;
      for (Record& row : rows_) {
        if (!row[i + 1].empty()) row.cells[i] = store.emplace_back(joined(row));
      }
    }
  }

  /// Turns round a series that is newest first. Throws if that would not put it in order.
  void settle(DateOrder order) {
    std::vector<std::vector<double>> keys;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (orders_rows(i)) keys.push_back(times_in(i, order));
    }
    const std::string first = lower_case(columns_[0].name);
    const bool counted = keys.empty() && (first == "hour" || first == "month" || first == "step");
    for (std::size_t row = 0; counted && row < rows_.size(); ++row) {
      keys.resize(1);
      keys[0].push_back(parse_number(rows_[row][0], '.').value_or(infinity));
    }
    const auto first_rise = [](const std::vector<double>& key) {
      return static_cast<std::size_t>(
          std::adjacent_find(key.begin(), key.end(), std::less_equal{}) - key.begin());
    };
    const auto falls = [&](const std::vector<double>& key) {
      return first_rise(key) == rows_.size();
    };
    if (!keys.empty() && std::all_of(keys.begin(), keys.end(), falls)) {
      std::reverse(rows_.begin(), rows_.end());
      return;
    }
    for (const std::vector<double>& key : keys) {
      if (counted || key.back() >= key.front()) continue;  // months may start in October
      headrace::detail::fail(
          "{}:{}: the times end before they start, but the rows cannot simply be turned round. "
          "Sort them, oldest first. If they are no series, give the option keep_order.",
          source_, rows_[std::min(first_rise(key) + 1, key.size() - 1)].line);
    }
  }

 private:
  /// Times that start a table, or are named as its times, and not such as a date of revision.
  [[nodiscard]] bool orders_rows(std::size_t i) const {
    const std::string name = lower_case(columns_[i].name);
    return is_plainly_time(rows_[0][i]) &&
           (i == 0 || columns_[i - 1].name.empty() || name == "time" || name == "date" ||
            name == "datetime" || name == "timestamp" || name == "month");
  }

  /// Every row of its table must have one.
  [[nodiscard]] std::vector<double> times_in(std::size_t i, DateOrder order) const {
    Cells cells;
    cells.reserve(rows_.size());
    for (const Record& row : rows_) cells.push_back(row[i]);
    const auto ended = [&](const Record& row) { return row[i].empty() && row[i + 1].empty(); };
    while (ended(rows_[cells.size() - 1])) cells.pop_back();
    const Times times =
        read_times(cells, order != DateOrder::unknown ? order : find_date_order(cells).order);
    if (times.size() < cells.size()) {
      headrace::detail::fail(
          "{}:{}: {} is '{}'. Give a time such as 2021-05-03T07:00Z, or end the table with the "
          "option last_line (--last-line).",
          source_, rows_[times.size()].line, columns_[i].name, cells[times.size()].substr(0, 60));
    }
    std::vector<double> key;
    key.reserve(times.size());
    for (const auto time : times)
      key.push_back(static_cast<double>(time.time_since_epoch().count()));
    return key;
  }

  std::vector<Record>& rows_;
  const std::vector<Column>& columns_;
  std::string_view source_;
};

}  // namespace headrace::io::detail

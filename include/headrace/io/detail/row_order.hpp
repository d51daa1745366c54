/// Puts the rows of a series in the order of time, so that a column can be read without its times.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/number.hpp>
#include <headrace/io/detail/time_column.hpp>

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
    std::vector<Key> keys;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (orders_rows(i)) add_times(i, order, keys);
    }
    if (keys.empty()) return settle_by_count();
    if (std::all_of(keys.begin(), keys.end(),
                    [&](const Key& key) { return first_rise(key) == rows_.size(); }))
      return std::reverse(rows_.begin(), rows_.end());
    for (const Key& key : keys) {
      if (key.back() < key.front()) refuse(key);
    }
  }

 private:
  using Key = std::vector<double>;

  [[nodiscard]] static std::size_t first_rise(const Key& key) {
    return std::adjacent_find(key.begin(), key.end(), std::less_equal{}) - key.begin();
  }

  [[noreturn]] void refuse(const Key& key) const {
    headrace::detail::fail(
        "{}:{}: the rows seem to run backwards, but cannot simply be turned round. Sort them, "
        "oldest first, or give the option date_order (--date-order). If they are no series, give "
        "the option keep_order.",
        source_, rows_[std::min(first_rise(key) + 1, key.size() - 1)].line);
  }

  /// A count may start again, as months do in January, so one fall alone says little.
  void settle_by_count() {
    const std::string name = lower_case(columns_[0].name);
    if (name != "hour" && name != "month" && name != "step") return;
    Key key;
    std::size_t falls = 0;
    for (const Record& row : rows_) {
      key.push_back(parse_number(row[0], '.').value_or(infinity));
      falls += key.size() > 1 && key.back() < key[key.size() - 2] ? 1 : 0;
    }
    if (2 * falls < key.size() || (key.size() == 2 && key[0] - key[1] != 1)) return;
    if (first_rise(key) < key.size()) refuse(key);
    std::reverse(rows_.begin(), rows_.end());
  }

  /// Times that start a table, or are named as its times, and not such as a date of revision.
  [[nodiscard]] bool orders_rows(std::size_t i) const {
    const std::string name = lower_case(columns_[i].name);
    return is_plainly_time(rows_[0][i]) &&
           (i == 0 || columns_[i - 1].name.empty() || name == "time" || name == "date" ||
            name == "datetime" || name == "timestamp" || name == "month");
  }

  /// Every row of its table must have one. Dates that read in two ways give a key for each.
  void add_times(std::size_t i, DateOrder order, std::vector<Key>& keys) const {
    Cells cells;
    cells.reserve(rows_.size());
    for (const Record& row : rows_) cells.push_back(row[i]);
    const auto ended = [&](const Record& row) { return row[i].empty() && row[i + 1].empty(); };
    while (ended(rows_[cells.size() - 1])) cells.pop_back();
    if (order == DateOrder::unknown) order = find_date_order(cells).order;
    if (order == DateOrder::unknown) add_times(i, DateOrder::day_first, keys);
    const Times times = read_times(cells, order);
    if (times.size() < cells.size()) {
      headrace::detail::fail(
          "{}:{}: {} is '{}'. Give a time such as 2021-05-03T07:00Z, or end the table with the "
          "option last_line (--last-line).",
          source_, rows_[times.size()].line, columns_[i].name,
          cells[times.size()].substr(0, quoted_length));
    }
    Key& key = keys.emplace_back();
    key.reserve(times.size());
    for (const auto time : times)
      key.push_back(static_cast<double>(time.time_since_epoch().count()));
  }

  std::vector<Record>& rows_;
  const std::vector<Column>& columns_;
  std::string_view source_;
};

}  // namespace headrace::io::detail

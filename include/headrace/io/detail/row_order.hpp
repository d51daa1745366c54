/// Puts the rows of a series in the order of time, so that a column can be read without its times.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/number.hpp>
#include <headrace/io/detail/row_kinds.hpp>
#include <headrace/io/detail/time_column.hpp>

namespace headrace::io::detail {

class RowOrder {
 public:
  /// All must outlive it.
  RowOrder(std::vector<Record>& rows, const std::vector<Column>& columns, std::string_view source,
           const ReadOptions& options)
      : rows_{rows}, columns_{columns}, source_{source}, options_{options} {}

  /// Turns round a series that is newest first. Throws if that would not put it in order.
  void settle() {
    std::vector<Ranks> keys;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (orders_rows(i)) add_times(i, options_.date_order, keys);
    }
    if (keys.empty()) return settle_by_count();
    if (std::all_of(keys.begin(), keys.end(),
                    [&](const Ranks& key) { return first_rise(key) == rows_.size(); }))
      return std::reverse(rows_.begin(), rows_.end());
    for (const Ranks& key : keys) {
      if (key.back() < key.front()) refuse(key);
    }
  }

 private:
  using Ranks = std::vector<double>;

  [[nodiscard]] static std::size_t first_rise(const Ranks& key) {
    return std::adjacent_find(key.begin(), key.end(), std::less_equal{}) - key.begin();
  }

  [[noreturn]] void refuse(const Ranks& key) const {
    headrace::detail::fail(
        "{}:{}: the rows seem to run backwards, but cannot simply be turned round. Sort them, "
        "oldest first, or give the option date_order (--date-order). If they are no series, give "
        "the option keep_order. Years of two digits may need the option first_year (--first-year).",
        source_, rows_[(std::min)(first_rise(key) + 1, key.size() - 1)].line);
  }

  /// A count may start again, as months do in January, so one fall alone says little.
  void settle_by_count() {
    const std::string name = lower_case(columns_[0].name);
    if (name != "hour" && name != "month" && name != "step") return;
    Ranks key;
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
  void add_times(std::size_t i, DateOrder order, std::vector<Ranks>& keys) const {
    Cells cells;
    cells.reserve(rows_.size());
    for (const Record& row : rows_) cells.push_back(row[i]);
    const auto ended = [&](const Record& row) { return row[i].empty() && row[i + 1].empty(); };
    while (ended(rows_[cells.size() - 1])) cells.pop_back();
    if (order == DateOrder::unknown) order = find_date_order(cells).order;
    if (order == DateOrder::unknown) add_times(i, DateOrder::day_first, keys);
    const Times times =
        read_times(cells, {order, options_.first_year.value_or(DateStyle{}.first_year)});
    if (times.size() < cells.size()) {
      headrace::detail::fail(
          "{}:{}: {} is '{}'. Give a time such as 2021-05-03T07:00Z, or end the table with the "
          "option last_line (--last-line).",
          source_, rows_[times.size()].line, columns_[i].name,
          cells[times.size()].substr(0, quoted_length));
    }
    Ranks& key = keys.emplace_back();
    key.reserve(times.size());
    for (const auto time : times)
      key.push_back(static_cast<double>(time.time_since_epoch().count()));
  }

  std::vector<Record>& rows_;
  const std::vector<Column>& columns_;
  std::string_view source_;
  const ReadOptions& options_;
};

}  // namespace headrace::io::detail

/// What a whole column of times says that no single cell does.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include <headrace/io/detail/times.hpp>

namespace headrace::io::detail {

using Cells = std::vector<std::string_view>;
using Times = std::vector<std::chrono::sys_seconds>;

/// Up to the first cell that is no time. One with no offset counts as UTC, which is enough to
/// compare them.
[[nodiscard]] inline Times read_times(const Cells& cells, DateStyle style) {
  Times times;
  for (const std::string_view cell : cells) {
    const std::optional<Stamp> stamp = TimeReader::read(cell, style);
    if (!stamp) break;
    times.push_back(stamp->local - std::chrono::seconds{stamp->offset.value_or(0)});
  }
  return times;
}

/// Whether each time is a calendar month after the one before.
[[nodiscard]] inline bool is_monthly(const Times& times) {
  const auto next = [](std::chrono::sys_seconds time) {
    const auto day = std::chrono::floor<std::chrono::days>(time);
    return std::chrono::sys_days{std::chrono::year_month_day{day} + std::chrono::months{1}} +
           (time - day);
  };
  return std::adjacent_find(times.begin(), times.end(),
                            [&](auto a, auto b) { return next(a) != b; }) == times.end();
}

/// The first row whose step is not that of the first, or else the number of rows.
[[nodiscard]] inline int first_uneven(const Times& times) {
  int row = 1;
  while (row < std::ssize(times) && times[row] - times[row - 1] == times[1] - times[0]) ++row;
  return row;
}

/// Whether times in UTC are a day apart, but for an hour where some place's clocks changed.
[[nodiscard]] inline bool are_local_days(const Times& times) {
  int whole = 0;
  for (std::size_t k = 1; k < times.size(); ++k) {
    const auto off = std::chrono::abs(times[k] - times[k - 1] - std::chrono::days{1});
    if (off != std::chrono::hours{0} && off != std::chrono::hours{1}) return false;
    whole += off == std::chrono::hours{0} ? 1 : -1;
  }
  return whole > 0;
}

/// For each row the `least` step, or the longer one of a long even stretch that it is in: a market
/// that goes from hours to quarters has not left out three rows in four.
[[nodiscard]] inline std::vector<std::chrono::seconds> usual_steps(const Times& times,
                                                                   std::chrono::seconds least) {
  constexpr std::size_t long_stretch = 12;  // steps
  std::vector<std::chrono::seconds> all(times.size(), least);
  for (std::size_t first = 0, last = 1; last < times.size(); first = last++) {
    const std::chrono::seconds step = times[last] - times[first];
    while (last + 1 < times.size() && times[last + 1] - times[last] == step) ++last;
    for (std::size_t k = first; k <= last && last - first >= long_stretch; ++k)
      all[k] = (std::max)(all[k], step);
  }
  return all;
}

struct FoundOrder {
  DateOrder order = DateOrder::unknown;
  int doubtful_row = 0;  ///< if it is unknown, the first that reads in two ways
};

/// A day above 12 settles it, and so do steps that are all less than a day, or over a year of
/// months, in one reading alone.
[[nodiscard]] inline FoundOrder find_date_order(const Cells& cells) {
  const Times by_day = read_times(cells, {DateOrder::day_first});
  const Times by_month = read_times(cells, {DateOrder::month_first});
  if (by_day.size() != by_month.size() || by_day == by_month || by_day.size() < cells.size())
    return {by_day.size() > by_month.size() ? DateOrder::day_first : DateOrder::month_first};
  const auto even = [](const Times& times) {
    if (times.size() > 12 && is_monthly(times)) return true;
    const auto leaps = [](auto a, auto b) {
      return std::chrono::abs(b - a) >= std::chrono::days{1};
    };
    return times.size() > 1 && std::adjacent_find(times.begin(), times.end(), leaps) == times.end();
  };
  if (even(by_day) != even(by_month))
    return {even(by_day) ? DateOrder::day_first : DateOrder::month_first};
  const auto differs = std::mismatch(by_day.begin(), by_day.end(), by_month.begin()).first;
  return {.doubtful_row = static_cast<int>(differs - by_day.begin())};
}

}  // namespace headrace::io::detail

/// Reads inflows and prices at any resolution, and takes their means over the 52 weeks of each
/// year.
#pragma once

#include <chrono>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include <headrace/inflow/openings.hpp>
#include <headrace/io.hpp>

#include "../cascade/case.hpp"

namespace snake_year {

inline constexpr int weeks = 52;

/// From 0. A leap day counts as the day before it.
inline int day_of_year(std::chrono::sys_days day) {
  constexpr int leap_day = 59;
  const std::chrono::year year = std::chrono::year_month_day{day}.year();
  const auto count = static_cast<int>((day - std::chrono::sys_days{year / 1 / 1}).count());
  return year.is_leap() && count >= leap_day ? count - 1 : count;
}

/// For each week from 1 January of the first year, with NaN where it has no row. Days begin at the
/// first row's time of day, and the last day of a year is left out.
inline std::vector<double> weekly_means(const hr::io::Sheet& sheet, const hr::io::Column& column) {
  using std::chrono::days;
  const std::vector<std::chrono::sys_seconds> times = sheet.times("time");
  const std::vector<double> values = sheet.numbers(column, hr::io::Gaps::allow);
  const std::vector<std::chrono::year_month_day> dates = sheet.dates();
  const bool hourly = times.size() > 1 && times[1] - times[0] < std::chrono::hours{23};
  const auto day_of = [&](std::size_t row) {
    return hourly
               ? std::chrono::floor<days>(times[row] - (times[0] - std::chrono::sys_days{dates[0]}))
               : std::chrono::sys_days{dates[row]};
  };
  const auto year_of = [&](std::size_t row) {
    return static_cast<int>(std::chrono::year_month_day{day_of(row)}.year());
  };
  const int years = year_of(times.size() - 1) - year_of(0) + 1;
  std::vector<double> sums(static_cast<std::size_t>(weeks) * years);
  std::vector<int> counts(sums.size());
  for (std::size_t row = 0; row < times.size(); ++row) {
    const int week = day_of_year(day_of(row)) / 7;
    if (week >= weeks || std::isnan(values[row])) continue;
    const int place = weeks * (year_of(row) - year_of(0)) + week;
    sums[place] += values[row];
    ++counts[place];
  }
  for (std::size_t k = 0; k < sums.size(); ++k)
    sums[k] = counts[k] > 0 ? sums[k] / counts[k] : std::nan("");
  return sums;
}

inline hr::inflow::History read_inflows(const hr::io::Sheet& sheet,
                                        const std::vector<cascade::Dam>& dams) {
  hr::inflow::History history{.seasons = weeks};
  for (const cascade::Dam& dam : dams) {
    history.names.push_back(dam.name);
    history.values.push_back(weekly_means(sheet, {dam.name, "cfs"}));
  }
  return history;
}

/// Each week's mean, over the years that have it.
inline std::vector<double> read_prices(const hr::io::Sheet& sheet) {
  const std::vector<double> all = weekly_means(
      sheet, {"price", "/MWh", example::likely_column(sheet, {"price", "/MWh"}).position});
  std::vector<double> prices;
  for (std::size_t week = 0; week < weeks; ++week) {
    std::vector<double> known;
    for (std::size_t k = week; k < all.size(); k += weeks) {
      if (!std::isnan(all[k])) known.push_back(all[k]);
    }
    if (known.empty())
      throw hr::Error{fmt::format("{}: there is no price in week {}. Give prices for a whole year.",
                                  sheet.source(), week + 1)};
    prices.push_back(std::accumulate(known.begin(), known.end(), 0.0) /
                     static_cast<double>(known.size()));
  }
  return prices;
}

}  // namespace snake_year

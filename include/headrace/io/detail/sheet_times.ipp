/// The members of `Sheet` that read times, and put the rows in their order.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/io/detail/clock.hpp>
#include <headrace/io/detail/row_order.hpp>
#include <headrace/io/detail/sheet_text.hpp>
#include <headrace/io/sheet.hpp>

namespace headrace::io {

namespace detail {

/// The calendar period that a unit such as "acre-ft/month" is an amount for, as its least and most
/// days, with the amount's own unit.
[[nodiscard]] inline std::optional<std::pair<std::string, Interval>> amount_per_period(
    const std::string& unit) {
  const std::string key = plain_unit(unit);
  for (const auto& [name, days] : {std::pair<std::string_view, Interval>{"/day", {0.9, 1.1}},
                                   {"/week", {6.9, 7.1}},
                                   {"/month", {27.9, 31.1}},
                                   {"/year", {364.9, 366.1}}}) {
    if (key.ends_with(name)) return std::pair{key.substr(0, key.size() - name.size()), days};
  }
  return std::nullopt;
}

}  // namespace detail

HEADRACE_INLINE std::vector<std::chrono::sys_seconds> Sheet::times(std::string_view name) const {
  const int column = time_column(name);
  refuse_long_table(column);
  return detail::Clock{written(column), options_}.times();
}

HEADRACE_INLINE std::vector<std::chrono::year_month_day> Sheet::dates(std::string_view name) const {
  const int column = time_column(name);
  refuse_long_table(column);
  detail::WrittenTimes own = written(column);
  // The file's own calendar needs no zone.
  for (detail::Stamp& stamp : own.stamps) stamp.offset = 0;
  return detail::Clock{std::move(own), options_}.dates();
}

HEADRACE_INLINE Periods Sheet::periods(std::string_view name) const {
  const int column = time_column(name);
  refuse_long_table(column);
  detail::WrittenTimes own = written(column);
  if (options_.stamps == Stamps::detect && own.stamps[0].has_clock && !own.stamps[0].end &&
      !text_->clocks[column].any && detail::has_word(own.header, "|settlement|") &&
      !detail::names_ends(own.header) && !detail::has_word(own.header, "|start|beginning|"))
    detail::fail(
        "{}: a time of settlement may be the end of its period, as AEMO's is. Say whether it is a "
        "start or an end, with the option stamps (--stamps).",
        header_place());
  // The last minute of an hour stands for its end, as in 23:59.
  const auto closes_hour = [](const detail::Stamp& stamp) {
    return !stamp.end && std::chrono::ceil<std::chrono::hours>(stamp.local) != stamp.local &&
           std::chrono::ceil<std::chrono::hours>(stamp.local) - stamp.local <=
               std::chrono::minutes{1};
  };
  if (options_.stamps != Stamps::start &&
      std::all_of(own.stamps.begin(), own.stamps.end(), closes_hour)) {
    for (detail::Stamp& stamp : own.stamps)
      stamp.local = std::chrono::ceil<std::chrono::hours>(stamp.local);
    own.ends_by_format = true;
  }
  return detail::Clock{std::move(own), options_}.periods();
}

HEADRACE_INLINE Timeline Sheet::timeline(std::string_view name,
                                         Timeline::Duration lone_step) const {
  const Periods all = periods(name);
  if (all.starts.size() == 1 && !written(time_column(name)).stamps[0].end) return {1, lone_step};
  for (int row = 1; row < std::ssize(all.starts); ++row) {
    if (all.starts[row] == all.ends[row - 1]) continue;
    detail::fail(
        "{}: this row comes {} s after the one before, whose step lasts {} s. Fill the gap, or "
        "where clocks change, give offsets or the option zone (--zone).",
        place(row), (all.starts[row] - all.starts[row - 1]).count(),
        (all.ends[row - 1] - all.starts[row - 1]).count());
  }
  return all.timeline();
}

HEADRACE_INLINE Series Sheet::series(const Column& column, std::string_view time) const {
  const Column& own = columns_[index_of(column)];
  Series made{column.name.empty() ? own.name : column.name, periods(time)};
  const auto amount = column.unit.empty() || conversion(own.unit, column.unit)
                          ? std::nullopt
                          : detail::amount_per_period(own.unit);
  const std::optional<double> volume = amount ? conversion(amount->first, "m3") : std::nullopt;
  const std::optional<double> as_flow = conversion("m3/s", column.unit);
  const std::optional<double> as_volume = conversion("m3", column.unit);
  const bool by_period = volume && (as_flow || as_volume);
  made.values = numbers({column.name, by_period ? "" : column.unit, column.position}, Gaps::allow);
  made.values.resize(made.periods.starts.size(), headrace::detail::unknown);
  for (int row = 0; row < std::ssize(made.values); ++row) {
    made.lines.push_back(text_->layout.rows[row].line);
    if (!by_period) continue;
    const auto seconds =
        static_cast<double>((made.periods.ends[row] - made.periods.starts[row]).count());
    if (!amount->second.contains(seconds / units::day))
      detail::fail("{}: {} is in '{}', and this row is not for one such period. Give it as a flow.",
                   place(row), own.name, own.unit);
    made.values[row] *= *volume * (as_flow ? *as_flow / seconds : *as_volume);
  }
  return made;
}

HEADRACE_INLINE int Sheet::time_column(std::string_view name) const {
  std::vector<int> found;
  for (int i = 0; i < std::ssize(columns_); ++i) {
    if (detail::is_plainly_time(text_->layout.rows[0][i])) found.push_back(i);
  }
  // Of several, one that is surely UTC, or else the start of a range, or the only one that is
  // called a time.
  for (const std::string_view words :
       {"|start|begin|beginning|from|von|", "|utc|gmt|", "|time|datetime|timestamp|"}) {
    std::vector<int> fewer = found;
    std::erase_if(fewer, [&](int i) { return !detail::has_word(text_->layout.header[i], words); });
    if (!fewer.empty()) found = std::move(fewer);
  }
  const int named = found.size() == 1 && !has(name) ? found[0] : find(name);
  return named > 0 && text_->clocks[named - 1].any ? named - 1 : named;
}

HEADRACE_INLINE detail::WrittenTimes Sheet::written(int column) const {
  constexpr int first_doubtful_year = 50;  // records and forecasts both have years from there to 68
  const detail::Layout& layout = text_->layout;
  const detail::JoinedClock clock = text_->clocks[column];
  const std::string& name = columns_[column].name;
  const Cells all = cells(column);
  detail::WrittenTimes made{
      .header = fmt::format("{} {} {} {}", layout.header[column], layout.units[column],
                            clock.any ? layout.header[column + 1] : "",
                            clock.any ? layout.units[column + 1] : ""),
      .ends_by_format = text_->is_rdf,
      .cell =
          [this, column](int row) {
            return fmt::format("{}: {} is '{}'", place(row), columns_[column].name,
                               text_->layout.rows[row][column].substr(0, detail::quoted_length));
          },
      .source = source_,
      .remarked = detail::zone_in_remarks(text_->skipped)};
  if (clock.counts_from_1) made.header += " ending";
  if (clock.doubtful && options_.stamps == Stamps::detect && !detail::names_ends(made.header) &&
      !detail::has_word(made.header, "|start|beginning|hb|"))
    detail::fail(
        "{}: its hours may count from 0 or from 1. Say whether each is a start or an end, with the "
        "option stamps (--stamps).",
        header_place());
  const auto zones = std::find_if(columns_.begin(), columns_.end(), [](const Column& each) {
    return same_name(each.name, "tz_cd") || same_name(each.name, "tz") ||
           same_name(each.name, "tz_name") || same_name(each.name, "zeitzone") ||
           same_name(each.name, "time_zone") || same_name(each.name, "timezone") ||
           same_name(each.name, "utc_offset");
  });
  const detail::DateStyle style{date_order(column, all),
                                options_.first_year.value_or(detail::DateStyle{}.first_year)};
  const bool years = same_name(name, "year");
  for (const std::string_view cell : all) {
    const int row = static_cast<int>(made.stamps.size());
    const std::optional<detail::Stamp> stamp = detail::TimeReader::read(
        years && cell.size() == 4 ? fmt::format("{}-01", cell) : cell, style);
    if (!stamp) refuse(row, name, cell, "a time such as 2021-05-03T07:00Z");
    if (!options_.first_year && stamp->short_year >= first_doubtful_year &&
        stamp->short_year < style.first_year % 100)
      refuse(row, name, cell,
             "the option first_year (--first-year), such as 1950, as its century is not plain");
    made.stamps.push_back(*stamp);
    const std::string_view zone =
        zones == columns_.end() || stamp->offset ? "" : layout.rows[row][zones->position - 1];
    if (zone.empty()) continue;
    const std::optional<detail::ZoneName> named = detail::zone_named(zone);
    if (!named || (!named->seconds && zone != layout.rows[0][zones->position - 1]))
      refuse(row, zones->name, zone,
             "an offset such as -07:00, a known abbreviation, or one IANA name for all rows");
    made.stamps.back().offset = named->seconds;
    if (row == 0 && !named->seconds) made.header = fmt::format("{} {}", zone, made.header);
  }
  return made;
}

HEADRACE_INLINE DateOrder Sheet::date_order(int column, const Cells& all) const {
  if (options_.date_order != DateOrder::unknown) return options_.date_order;
  const auto [order, row] = detail::find_date_order(all);
  if (order != DateOrder::unknown) return order;
  refuse(row, columns_[column].name, all[row],
         "the option date_order (--date-order), as the day or the month could be first");
}

HEADRACE_INLINE void Sheet::put_in_order(detail::SheetText& text) {
  std::vector<detail::Record>& rows = text.layout.rows;
  text.disorder.clear();
  std::string disorder;
  try {
    if (!options_.keep_order) detail::RowOrder{rows, columns_, source_, options_}.settle();
  } catch (const Error& error) {
    disorder = error.what();
    std::reverse(rows.begin(), rows.end());  // an hour that comes twice may be all that is amiss
  }
  measure_columns();
  if (options_.keep_order) return;
  try {
    const int column = time_column("time");
    drop_skipped_hours(text, column);
    if (disorder.empty()) return;
    const detail::Clock clock{written(column), options_};
    if (!clock.changes()) throw Error{disorder};
    static_cast<void>(clock.times());
  } catch (const Error&) {
    if (disorder.empty()) return;  // whoever asks for the times is told
    std::reverse(rows.begin(), rows.end());
    measure_columns();
    text.disorder = std::move(disorder);
  }
}

HEADRACE_INLINE void Sheet::drop_skipped_hours(detail::SheetText& text, int column) {
  if (!options_.zones) return;
  std::vector<detail::Record>& rows = text.layout.rows;
  std::vector<int> lines;
  for (const int k : detail::Clock{written(column), options_}.rows_that_never_were()) {
    // Apart from its times it has no number, but for such as a station's, which all rows share.
    const detail::Record& row = rows[k];
    bool empty = true;
    bool lacks = false;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (detail::is_plainly_time(row[i]) || (i > 0 && text.clocks[i - 1].any)) continue;
      empty = empty && (!detail::is_value(row[i]) ||
                        (row[i] == rows.front()[i] && row[i] == rows.back()[i]));
      lacks = lacks || (!detail::is_value(row[i]) &&
                        (detail::is_value(rows.front()[i]) || detail::is_value(rows.back()[i])));
    }
    if (!empty || !lacks) continue;
    lines.push_back(row.line);
    text.skipped.push_back({row.line, Skipped::no_such_hour, std::string{row[column]}});
  }
  std::sort(lines.begin(), lines.end());
  std::erase_if(rows, [&](const detail::Record& row) {
    return std::binary_search(lines.begin(), lines.end(), row.line);
  });
  measure_columns();
}

}  // namespace headrace::io

/// Turns a column of times, as they are written, into instants and periods.
///
/// A row's own offset comes first, then the zone of the header or a remark, and then that of the
/// options.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <headrace/io/detail/time_headers.hpp>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/io/detail/time_column.hpp>
#include <headrace/io/series.hpp>

namespace headrace::io::detail {

using headrace::detail::fail;

struct WrittenTimes {
  std::vector<Stamp> stamps{};
  std::string header{};                    ///< with that of any column of clock times
  bool ends_by_format = false;             ///< as in RiverWare's files
  std::function<std::string(int)> cell{};  ///< "file:line: name is 'text'"
  std::string source{};
  std::optional<ZoneName> remarked{};  ///< the zone that a title or a footnote gives
};

class Clock {
 public:
  /// The options must outlive it.
  Clock(WrittenTimes written, const ReadOptions& options)
      : written_{std::move(written)}, stamps_{written_.stamps}, options_{options} {
    find_zone();
    const bool ranges = stamps_[0].end.has_value();
    named_ends_ = !ranges && (options.stamps == Stamps::detect ? names_ends(written_.header)
                                                               : options.stamps == Stamps::end);
    const auto ends_a_day = [](const Stamp& stamp) { return stamp.ends_day; };
    ends_ = named_ends_ ||
            (!ranges && options.stamps == Stamps::detect &&
             (written_.ends_by_format || std::any_of(stamps_.begin(), stamps_.end(), ends_a_day)));
  }
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;
  ~Clock() = default;

  /// Whether its zone's clocks can change.
  [[nodiscard]] bool changes() const { return changes_ || stamps_[0].offset; }

  /// As they are written. But where the header or the options say that they are ends, the starts.
  [[nodiscard]] Times times() const {
    return named_ends_ ? periods().starts : checked(instants(locals()));
  }

  /// The day that each row is for, on the file's own calendar.
  [[nodiscard]] std::vector<std::chrono::year_month_day> dates() const {
    std::vector<std::chrono::year_month_day> all;
    all.reserve(stamps_.size());
    for (const Stamp& stamp : stamps_)
      all.emplace_back(
          std::chrono::floor<Days>(stamp.local - Seconds{ends_ && stamp.has_clock ? 1 : 0}));
    return all;
  }

  /// The rows of an hour that the clocks left out.
  [[nodiscard]] std::vector<int> rows_that_never_were() const {
    std::vector<int> rows;
    const Seconds back = ends_ ? least_step(locals()) : Seconds{0};
    if (!changes_ || !stamps_[0].has_clock || least_step(locals()) >= Days{1}) return rows;
    for (int row = 0; row < std::ssize(stamps_); ++row) {
      if (!stamps_[row].offset && !readings(stamps_[row].local - back).exists) rows.push_back(row);
    }
    return rows;
  }

  /// A single row lasts an hour, or a day if it has no time of day.
  [[nodiscard]] Periods periods() const {
    Periods all = stamps_[0].end ? of_ranges() : by_calendar();
    if (all.starts.empty()) all = by_clock(stamps_[0].has_clock ? Seconds{3600} : Days{1});
    all.zoned = zone_ || stamps_[0].offset;
    all.source = written_.source;
    return all;
  }

 private:
  using Seconds = std::chrono::seconds;
  using Days = std::chrono::days;
  using Time = std::chrono::sys_seconds;

  /// What a time on the wall can mean. One that was skipped is read by the clock before.
  struct Readings {
    Time first{};
    Time last{};
    bool exists = true;
  };

  /// Instants, and the first row that has none or is out of order.
  struct Found {
    Times times{};
    int bad_row = -1;
    bool skipped = false;
    bool twice = false;  ///< it begins in an hour that comes twice, and does not show which
  };

  [[nodiscard]] Zone zone_of(const ZoneName& name) {
    if (name.seconds) return [seconds = Seconds{*name.seconds}](Time /*time*/) { return seconds; };
    if (!options_.zones)
      fail(
          "{}: its times are in {}, whose clock changes need a database of time zones. Give the "
          "option zones, from <headrace/io/zone_database.hpp>.",
          written_.source, name.word);
    std::optional<Zone> found = options_.zones(name.region);
    if (!found)
      fail(
          "{}: there is no time zone '{}'. Give an IANA name such as Europe/Oslo, or an offset "
          "such as UTC+1.",
          written_.source, name.region);
    changes_ = true;
    return std::move(*found);
  }

  void find_zone() {
    const auto bare = std::find_if(stamps_.begin(), stamps_.end(),
                                   [](const Stamp& stamp) { return !stamp.offset; });
    if (bare == stamps_.end()) return;
    std::optional<ZoneName> own = zone_in(written_.header);
    if (!own) own = written_.remarked;
    if (own && own->seconds && !own->region.empty()) return settle_standard_time(*own);
    if (own || !options_.zone.empty()) zone_ = zone_of(own ? *own : option_zone());
    if (zone_ || std::none_of(stamps_.begin(), stamps_.end(),
                              [](const Stamp& stamp) { return stamp.offset; }))
      return;
    // Among rows with offsets, one with none is UTC only if the even steps bear that out.
    zone_ = zone_of({"UTC", 0});
    if (stamps_.size() < 3 || first_uneven(instants(locals()).times) < std::ssize(stamps_))
      fail(
          "{}, with no zone, and other rows have one. Give it an offset, or give the option zone "
          "(--zone).",
          written_.cell(static_cast<int>(bare - stamps_.begin())));
  }

  [[nodiscard]] ZoneName option_zone() const {
    return zone_named(options_.zone).value_or(ZoneName{options_.zone, {}, options_.zone});
  }

  /// Some files say "CET" or "PST" and mean it all year, and others mean the clock on the wall.
  void settle_standard_time(const ZoneName& own) {
    const Seconds standard{*own.seconds};
    if (!options_.zone.empty()) {
      zone_ = zone_of(option_zone());
      constexpr Days half_year{182};
      if ((std::min)(zone_(stamps_[0].local), zone_(stamps_[0].local - half_year)) == standard)
        return;
    }
    if (options_.zones) {
      zone_ = zone_of({own.word, {}, own.region});
      const auto in_winter = [&](const Stamp& stamp) {
        return zone_(stamp.local - standard) == standard;
      };
      if (std::all_of(stamps_.begin(), stamps_.end(), in_winter)) return;
    }
    fail(
        "{}: it says {}, which may or may not follow summer time. Give the option zone "
        "(--zone): {} if it does not, and {} if it does.",
        written_.source, own.word, own.word, own.region);
  }

  [[nodiscard]] Times locals() const {
    Times all;
    all.reserve(stamps_.size());
    for (const Stamp& stamp : stamps_) all.push_back(stamp.local);
    return all;
  }

  [[nodiscard]] Readings readings(Time local) const {
    constexpr std::chrono::hours beyond_any_offset{26};
    if (!zone_) return {local, local};
    const Time before = local - zone_(local - beyond_any_offset);
    const Time after = local - zone_(local + beyond_any_offset);
    if (before == after) return {before, before};
    const bool first = before + zone_(before) == local;
    const bool last = after + zone_(after) == local;
    return {first || !last ? before : after, last ? after : before, first || last};
  }

  /// A time of a row, or near it.
  [[nodiscard]] Time instant(Time local, int row) const {
    return stamps_[row].offset ? local - Seconds{*stamps_[row].offset} : readings(local).first;
  }

  /// Of an hour that comes twice, the second time is the first that would not be in order
  /// otherwise.
  [[nodiscard]] Found instants(const Times& wall) const {
    Found found;
    for (int row = 0; row < std::ssize(wall); ++row) {
      const Readings can = stamps_[row].offset
                               ? Readings{instant(wall[row], row), instant(wall[row], row)}
                               : readings(wall[row]);
      const Time time = row > 0 && can.first <= found.times.back() ? can.last : can.first;
      if (row == 0) found.twice = can.first != can.last && stamps_[0].has_clock;
      if (time != can.first) found.twice = false;
      found.skipped = !can.exists && stamps_[row].has_clock;
      if (found.skipped || (row > 0 && time <= found.times.back())) {
        found.bad_row = row;
        break;
      }
      found.times.push_back(time);
    }
    return found;
  }

  [[nodiscard]] Times checked(Found found) const {
    if (found.bad_row < 0 && found.twice)
      fail("{}, in an hour that came twice. Give its offset, or begin an hour earlier.",
           written_.cell(0));
    if (found.bad_row < 0) return std::move(found.times);
    if (found.skipped)
      fail(
          "{}, when the clocks were put forward, and yet it has values. Check the zone: it may "
          "keep standard time all year.",
          written_.cell(found.bad_row));
    fail("{}. Give each time once, in order.{}", written_.cell(found.bad_row),
         zone_ || stamps_[0].offset
             ? ""
             : " Where clocks change, give offsets, or the option zone (--zone).");
  }

  /// Zero, if the times never rise.
  [[nodiscard]] static Seconds least_step(const Times& times) {
    Seconds least{0};
    for (std::size_t k = 1; k < times.size(); ++k) {
      const Seconds step = times[k] - times[k - 1];
      if (step > Seconds{0} && (least == Seconds{0} || step < least)) least = step;
    }
    return least;
  }

  /// Rows may be missing, but each must come a whole number of steps after the one before.
  [[nodiscard]] static int first_off_step(const Times& times, Seconds step) {
    for (int row = 1; row < std::ssize(times); ++row) {
      if ((times[row] - times[row - 1]) % step != Seconds{0}) return row;
    }
    return -1;
  }

  void check_steps(const Times& times, Seconds step) const {
    if (const int row = first_off_step(times, step); row >= 0)
      fail(
          "{}, {} s after the row before, but the shortest step lasts {} s. Give even steps with "
          "no gap, or where clocks change, offsets or the option zone (--zone).",
          written_.cell(row), (times[row] - times[row - 1]).count(), step.count());
  }

  [[nodiscard]] Periods of_ranges() const {
    Periods all{checked(instants(locals()))};
    for (int row = 0; row < std::ssize(stamps_); ++row) {
      const Stamp& own = stamps_[row];
      const bool last = row + 1 == std::ssize(stamps_);
      if (!own.end) fail("{}, and the first row has a range. Give each one.", written_.cell(row));
      all.ends.push_back(own.end_offset ? *own.end - Seconds{*own.end_offset}
                         : !last && stamps_[row + 1].local == *own.end ? all.starts[row + 1]
                         : *own.end - own.local >= Days{1}
                             ? instant(*own.end, row)
                             : all.starts[row] + (*own.end - own.local));
      // A range may end on the clock that has just been put back.
      if (all.ends[row] <= all.starts[row] && !own.end_offset)
        all.ends[row] = readings(*own.end).last;
      if (all.ends[row] <= all.starts[row] || (!last && all.ends[row] > all.starts[row + 1]))
        fail("{}, which is empty or runs into the next row. Correct it.", written_.cell(row));
    }
    return all;
  }

  /// Days, months and years, which begin at one time of day. Empty, if the rows are none of those.
  [[nodiscard]] Periods by_calendar() const {
    using Date = std::chrono::year_month_day;
    Times wall = locals();
    if (wall.size() < 2 || first_off_step(wall, Days{1}) >= 0) return {};
    Found found = instants(wall);
    if (!found.skipped) static_cast<void>(checked(std::move(found)));
    const auto date_of = [](Time time) { return Date{std::chrono::floor<Days>(time)}; };
    const auto ends_month = [&](Time time) {
      return date_of(time + Days{1}).day() == std::chrono::day{1};
    };
    // A month's last day stands for that month, and a day that is an end is over at its own end.
    const bool month_ends =
        options_.stamps != Stamps::start && std::all_of(wall.begin(), wall.end(), ends_month);
    const bool ends = ends_ || month_ends;
    if (month_ends || (ends && !stamps_[0].has_clock)) {
      for (Time& time : wall) time += Days{1};
    }
    int months = 0;
    for (std::size_t k = 1; k < wall.size() && months >= 0; ++k) {
      const Date a = date_of(wall[k - 1]);
      const Date b = date_of(wall[k]);
      const auto apart = static_cast<int>((b.year() / b.month() - a.year() / a.month()).count());
      months = a.day() == b.day() ? std::gcd(months, apart) : -1;
    }
    const Seconds step = least_step(wall);
    if (step == Seconds{0}) return {};
    if (months < 0) check_steps(wall, step);
    const auto moved = [&](Time time, int way) {
      if (months < 0) return time + way * step;
      return std::chrono::sys_days{date_of(time) + std::chrono::months{way * months}} +
             (time - std::chrono::floor<Days>(time));
    };
    Periods all;
    for (int row = 0; row < std::ssize(wall); ++row) {
      // The neighbour knows the offset at the other end.
      const Time other = moved(wall[row], ends ? -1 : 1);
      const int beside = std::clamp(row + (ends ? -1 : 1), 0, static_cast<int>(wall.size()) - 1);
      (ends ? all.ends : all.starts).push_back(instant(wall[row], row));
      (ends ? all.starts : all.ends)
          .push_back(instant(other, wall[beside] == other ? beside : row));
    }
    return all;
  }

  [[nodiscard]] Periods by_clock(Seconds lone) const {
    Times wall = locals();
    Found found = instants(wall);
    bool ends = ends_;
    // "Hour ending 2" is a name for the hour from 1, also where the clocks change at 2.
    if (ends && changes_ && wall.size() > 1) {
      const Seconds step = least_step(wall);
      for (Time& time : wall) time -= step;
      if (Found named = instants(wall);
          named.bad_row < 0 &&
          (found.bad_row >= 0 || first_uneven(named.times) >= first_uneven(found.times))) {
        found = std::move(named);
        ends = false;
      }
    }
    const Times times = checked(std::move(found));
    const bool days = (zone_ || stamps_[0].offset) && are_local_days(times);
    const Seconds step = days ? Days{1} : times.size() > 1 ? least_step(times) : lone;
    if (!days) check_steps(times, step);
    const std::vector<Seconds> usual = usual_steps(times, step);
    Periods all;
    for (int row = 0; row < std::ssize(times); ++row) {
      const int beside = row + (ends ? -1 : 1);
      Seconds length = usual[row];
      if (beside >= 0 && beside < std::ssize(times)) {
        const Seconds apart = std::chrono::abs(times[beside] - times[row]);
        length = days ? apart : (std::min)(length, apart);
      }
      all.starts.push_back(ends ? times[row] - length : times[row]);
      all.ends.push_back(all.starts.back() + length);
    }
    return all;
  }

  WrittenTimes written_;
  const std::vector<Stamp>& stamps_;
  const ReadOptions& options_;
  Zone zone_;             ///< for the rows with no offset, if it is known
  bool changes_ = false;  ///< it is the database's
  bool ends_ = false;     ///< the times are the ends of their periods
  bool named_ends_ = false;
};

}  // namespace headrace::io::detail

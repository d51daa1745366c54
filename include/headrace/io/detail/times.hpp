/// A time from the text of one cell, in its common spellings, whatever the locale.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <headrace/io/detail/numbers.hpp>
#include <headrace/io/detail/records.hpp>
#include <headrace/io/detail/zone_names.hpp>
#include <headrace/io/options.hpp>

namespace headrace::io::detail {

/// How to read a date that could be two.
struct DateStyle {
  DateOrder order = DateOrder::unknown;  ///< for such as 03/05/2021
  int first_year = 1969;                 ///< for a year of two digits, by default as POSIX has it
};

/// A time as it is written.
struct Stamp {
  std::chrono::sys_seconds local{};  ///< on the wall
  std::optional<int> offset{};       ///< the seconds by which that is ahead of UTC
  bool has_clock = false;
  bool ends_day = false;                          ///< it says 24:00
  int short_year = -1;                            ///< its two digits, if it has no more
  std::optional<std::chrono::sys_seconds> end{};  ///< of a range
  std::optional<int> end_offset{};
};

class TimeReader {
 public:
  /// A time, or a range such as "31.03.2030 00:00 - 31.03.2030 01:00" or "16-05-2030 00 - 01".
  [[nodiscard]] static std::optional<Stamp> read(std::string_view cell, DateStyle style) {
    constexpr std::size_t shortest = 6;
    constexpr std::size_t longest = 90;
    if (cell.size() < shortest || cell.size() > longest) return std::nullopt;
    const std::string text = plain(cell);
    std::optional<Stamp> start = single(text, style);
    const std::size_t dash = text.find(" - ");
    if (start || dash == std::string::npos) return start;
    start = single(std::string_view{text}.substr(0, dash), style);
    if (!start) return std::nullopt;
    const std::string_view rest = std::string_view{text}.substr(dash + 3);
    std::optional<Stamp> end = single(rest, style);
    if (!end && start->has_clock) {
      TimeReader in{rest, style};
      end = in.at_clock(std::chrono::floor<std::chrono::days>(start->local));
      if (end && !end->offset && end->local <= start->local) end->local += std::chrono::days{1};
    }
    if (!end) return std::nullopt;
    // Whether a range of days takes in its last is not to be known, so only its start counts.
    if (end->has_clock) start->end = end->local;
    start->end_offset = end->offset;
    return start;
  }

 private:
  /// A number and how many digits it has, or a month by its name.
  struct Part {
    int value = 0;
    std::size_t digits = 0;
  };

  TimeReader(std::string_view text, DateStyle style) : text_{text}, style_{style} {}

  /// In lower case, with plain spaces and dashes.
  [[nodiscard]] static std::string plain(std::string_view cell) {
    std::string text = lower_case(cell);
    for (const auto& [from, to] :
         {std::pair<std::string_view, std::string_view>{"\xC2\xA0", " "}, {"\xE2\x80\x93", "-"}}) {
      for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from))
        text.replace(at, from.size(), to);
    }
    return text;
  }

  [[nodiscard]] static std::optional<Stamp> single(std::string_view text, DateStyle style) {
    TimeReader in{text, style};
    const std::optional<std::chrono::sys_days> day = in.date();
    if (!day || !in.good_) return std::nullopt;
    if (in.text_.empty()) return Stamp{.local = *day, .short_year = in.short_year_};
    if (!in.take("t") && std::string_view{" ,"}.find(in.separator()) == std::string_view::npos)
      return std::nullopt;
    return in.at_clock(*day);
  }

  bool take(std::string_view prefix) {
    const bool found = text_.starts_with(prefix);
    if (found) text_.remove_prefix(prefix.size());
    return found;
  }

  Part number(std::size_t most_digits) {
    Part part;
    for (; part.digits < most_digits && !text_.empty() && is_digit(text_[0]);
         ++part.digits, text_.remove_prefix(1))
      part.value = 10 * part.value + (text_[0] - '0');
    good_ = good_ && part.digits > 0;
    return part;
  }

  Part part() {
    constexpr std::array<std::string_view, 12> months{
        "january", "february", "march",     "april",   "may",      "june",
        "july",    "august",   "september", "october", "november", "december"};
    for (int m = 0; m < 12; ++m) {
      if (take(months[m]) || (m == 8 && take("sept")) || take(months[m].substr(0, 3)))
        return {m + 1, 0};
    }
    return number(8);
  }

  char separator() {
    const char first = text_.empty() ? '\0' : text_[0];
    while (take("-") || take("/") || take(".") || take(",") || take(" ")) continue;
    return first;
  }

  [[nodiscard]] std::optional<std::chrono::sys_days> date() {
    const Part a = part();
    if (a.digits == 8)
      return text_.empty() || text_[0] != '.'
                 ? day_of({a.value / 10000, 4}, a.value / 100 % 100, a.value % 100)
                 : std::nullopt;
    const char mark = separator();
    const Part b = part();
    if (text_.empty()) {  // a month, but not a decimal number
      if (a.digits == 4 && b.digits <= 2 && mark != '.' && mark != ',' && mark != ' ')
        return day_of(a, b.value, 1);
      return b.digits == 4 && (a.digits == 0 || (a.digits <= 2 && mark == '/'))
                 ? day_of(b, a.value, 1)
                 : std::nullopt;
    }
    separator();
    const Part c = number(4);
    if (a.digits == 4) return day_of(a, b.value, c.value);
    if (a.digits == 0) return day_of(c, a.value, b.value);
    if (b.digits == 0) return day_of(c, b.value, a.value);
    if (mark == ' ' || mark == ',') return std::nullopt;
    const bool day_first = style_.order == DateOrder::day_first || mark == '.';
    return day_first ? day_of(c, b.value, a.value) : day_of(c, a.value, b.value);
  }

  [[nodiscard]] std::optional<std::chrono::sys_days> day_of(Part year, int month, int day) {
    if ((year.digits != 2 && year.digits != 4) || month > 12 || day > 31) return std::nullopt;
    if (year.digits == 2) short_year_ = year.value;
    const int full = year.digits == 4
                         ? year.value
                         : style_.first_year + (year.value + 100 - style_.first_year % 100) % 100;
    const std::chrono::year_month_day found = std::chrono::year{full} / month / day;
    return found.ok() ? std::optional<std::chrono::sys_days>{found} : std::nullopt;
  }

  /// The rest of the text, as a time of that day.
  [[nodiscard]] std::optional<Stamp> at_clock(std::chrono::sys_days day) {
    int hour = number(2).value;
    take(":");
    const int minute = !text_.empty() && is_digit(text_[0]) ? number(2).value : 0;
    take(":");
    const int second = !text_.empty() && is_digit(text_[0]) ? number(2).value : 0;
    if (take(".")) good_ = number(9).value == 0 && good_;
    take(" ");
    if (const bool late = take("pm"); late || take("am")) {
      good_ = good_ && hour >= 1 && hour <= 12;
      hour = hour % 12 + (late ? 12 : 0);
      take(" ");
    }
    const std::chrono::seconds clock{3600 * hour + 60 * minute + second};
    if (!good_ || minute >= 60 || second >= 60 || clock > std::chrono::days{1}) return std::nullopt;
    Stamp stamp{day + clock, {}, true, clock == std::chrono::days{1}, short_year_};
    if (text_.empty()) return stamp;
    if (text_.ends_with(')') && take("(")) text_.remove_suffix(1);
    stamp.offset = zone_named(text_).value_or(ZoneName{}).seconds;
    return stamp.offset ? std::optional{stamp} : std::nullopt;
  }

  std::string_view text_;
  DateStyle style_;
  bool good_ = true;
  int short_year_ = -1;
};

[[nodiscard]] inline bool is_time(std::string_view cell) {
  return TimeReader::read(cell, {DateOrder::day_first}) ||
         TimeReader::read(cell, {DateOrder::month_first});
}

}  // namespace headrace::io::detail

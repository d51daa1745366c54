/// A time from the text of one cell, in its common spellings, whatever the locale.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <headrace/io/detail/numbers.hpp>
#include <headrace/io/detail/records.hpp>
#include <headrace/io/options.hpp>

namespace headrace::io::detail {

class TimeReader {
 public:
  /// `order` matters only for a date such as 03/05/2021. With no offset, a time is read as UTC.
  [[nodiscard]] static std::optional<std::chrono::sys_seconds> read(std::string_view cell,
                                                                    DateOrder order) {
    constexpr std::size_t shortest = 6;
    constexpr std::size_t longest = 60;
    if (cell.size() < shortest || cell.size() > longest) return std::nullopt;
    const std::string lower = lower_case(cell);
    TimeReader in{lower};
    const std::optional<std::chrono::sys_days> day = in.date(order);
    const int seconds = in.text_.empty() ? 0 : in.clock();
    if (!day || !in.good_ || !in.text_.empty()) return std::nullopt;
    return *day + std::chrono::seconds{seconds};
  }

 private:
  /// A number and how many digits it has, or a month by its name.
  struct Part {
    int value = 0;
    std::size_t digits = 0;
  };

  explicit TimeReader(std::string_view text) : text_{text} {}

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

  [[nodiscard]] std::optional<std::chrono::sys_days> date(DateOrder order) {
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
    const bool day_first = order == DateOrder::day_first || mark == '.';
    return day_first ? day_of(c, b.value, a.value) : day_of(c, a.value, b.value);
  }

  /// A year of two digits is from 1969 to 2068.
  [[nodiscard]] static std::optional<std::chrono::sys_days> day_of(Part year, int month, int day) {
    constexpr int first_of_1900s = 69;  // as POSIX reads a year of two digits
    if ((year.digits != 2 && year.digits != 4) || month > 12 || day > 31) return std::nullopt;
    const int full =
        year.digits == 4 ? year.value : year.value + (year.value < first_of_1900s ? 2000 : 1900);
    const std::chrono::year_month_day found = std::chrono::year{full} / month / day;
    return found.ok() ? std::optional<std::chrono::sys_days>{found} : std::nullopt;
  }

  int clock() {
    if (!take("t"))
      good_ = good_ && std::string_view{" ,"}.find(separator()) != std::string_view::npos;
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
    good_ = good_ && minute < 60 && second < 60 && 3600 * hour + 60 * minute + second <= 86400;
    return 3600 * hour + 60 * minute + second - offset();
  }

  int offset() {
    if (take("z")) return 0;
    if (!take("utc")) take("gmt");
    const int sign = take("+") ? 1 : take("-") ? -1 : 0;
    if (sign == 0) return 0;
    const int hours = number(2).value;
    const int minutes = take(":") || !text_.empty() ? number(2).value : 0;
    good_ = good_ && hours <= 14 && minutes < 60;
    return sign * (3600 * hours + 60 * minutes);
  }

  std::string_view text_;
  bool good_ = true;
};

[[nodiscard]] inline bool is_time(std::string_view cell) {
  return TimeReader::read(cell, DateOrder::day_first) ||
         TimeReader::read(cell, DateOrder::month_first);
}

}  // namespace headrace::io::detail

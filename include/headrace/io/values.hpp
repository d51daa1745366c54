/// Numbers and times from the text of one cell. Neither depends on the locale.
#pragma once

#include <charconv>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>
#include <system_error>

namespace headrace::io::detail {

/// A finite number with a decimal point, and nothing else.
[[nodiscard]] inline std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// Takes fixed-width numbers and single characters off the front of a text.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_{text} {}

  [[nodiscard]] bool done() const { return text_.empty(); }
  [[nodiscard]] bool good() const { return good_; }

  /// Takes one of `choices`, if it comes next.
  bool skip(std::string_view choices) {
    if (done() || choices.find(text_[0]) == std::string_view::npos) return false;
    text_.remove_prefix(1);
    return true;
  }

  void expect(std::string_view choices) { good_ = skip(choices) && good_; }

  [[nodiscard]] int number(std::size_t fewest_digits, std::size_t most_digits, int largest) {
    int value = 0;
    std::size_t digits = 0;
    for (; digits < most_digits && !done() && text_[0] >= '0' && text_[0] <= '9'; ++digits) {
      value = 10 * value + (text_[0] - '0');
      text_.remove_prefix(1);
    }
    good_ = good_ && digits >= fewest_digits && value <= largest;
    return value;
  }

 private:
  std::string_view text_;
  bool good_ = true;
};

/// A date with the year first, and perhaps a time and an offset: 2021-05-03T07:00-07:00. With no
/// offset it is read as UTC.
[[nodiscard]] inline std::optional<std::chrono::sys_seconds> parse_time(std::string_view text) {
  Scanner in{text};
  const std::chrono::year year{in.number(4, 4, 9999)};
  in.expect("-/");
  const std::chrono::month month{static_cast<unsigned>(in.number(1, 2, 12))};
  in.expect("-/");
  const std::chrono::year_month_day date{
      year, month, std::chrono::day{static_cast<unsigned>(in.number(1, 2, 31))}};
  int seconds = 0;
  if (in.skip("T ")) {
    seconds = 3600 * in.number(1, 2, 24);
    in.expect(":");
    seconds += 60 * in.number(2, 2, 59);
    if (in.skip(":")) seconds += in.number(2, 2, 59);
    if (in.skip(".")) seconds += in.number(1, 9, 0);
    const int sign = in.skip("+") ? 1 : in.skip("-") ? -1 : 0;
    if (sign != 0) {
      seconds -= sign * 3600 * in.number(2, 2, 14);
      if (in.skip(":") || !in.done()) seconds -= sign * 60 * in.number(2, 2, 59);
    } else {
      in.skip("Z");
    }
  }
  if (!in.good() || !in.done() || !date.ok()) return std::nullopt;
  return std::chrono::sys_days{date} + std::chrono::seconds{seconds};
}

}  // namespace headrace::io::detail

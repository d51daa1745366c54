/// A double from its decimal text, whatever the locale.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include <headrace/core/number.hpp>

namespace headrace::detail {

/// For a standard library that has no `from_chars` for doubles. Only the decimal mark of `strtod`
/// depends on the locale, so it is given 1.25 as 125e-2.
[[nodiscard]] inline std::optional<double> decimal_by_strtod(std::string_view text) {
  constexpr std::int64_t largest_exponent = 1'000'000'000;  // far beyond the range of a double
  const auto take = [&](std::string_view letters) {
    const bool found = !text.empty() && letters.find(text[0]) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&] {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
  };
  const double sign = take("-") ? -1 : 1;
  if (text == "inf") return sign * infinity;
  std::string digits{take_digits()};
  const std::string_view fraction = take(".") ? take_digits() : std::string_view{};
  digits += fraction;
  std::int64_t exponent = 0;
  if (take("eE")) {
    const bool negative = !take("+") && take("-");
    const std::string_view power = take_digits();
    if (power.empty()) return std::nullopt;
    for (const char c : power) exponent = (std::min)(10 * exponent + (c - '0'), largest_exponent);
    if (negative) exponent = -exponent;
  }
  if (digits.empty() || !text.empty()) return std::nullopt;
  if (digits.find_first_not_of('0') == std::string::npos) return sign * 0.0;
  digits += 'e' + std::to_string(exponent - std::ssize(fraction));
  const double value = std::strtod(digits.c_str(), nullptr);
  return value == 0 || std::isinf(value) ? std::nullopt : std::optional{sign * value};
}

/// The nearest double, if all of the text is a number such as `-1.5e3` or `inf`, and a double's
/// range holds it.
[[nodiscard]] inline std::optional<double> parse_decimal(std::string_view text) {
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || std::isnan(value))
    return std::nullopt;
  return value;
#else
  return decimal_by_strtod(text);
#endif
}

}  // namespace headrace::detail

/// A number from the text of one cell, whatever the locale.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <headrace/core/detail/decimal.hpp>

namespace headrace::io::detail {

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// A finite number with that decimal mark. The other mark, spaces or apostrophes may set off its
/// thousands, and stars for a footnote may follow it.
[[nodiscard]] inline std::optional<double> parse_number(std::string_view text, char decimal) {
  constexpr std::size_t longest_number = 400;  // characters
  while (text.ends_with('*')) text.remove_suffix(1);
  if (text.empty() || text.size() > longest_number) return std::nullopt;
  const auto take = [&](std::string_view prefix) {
    const bool found = text.starts_with(prefix);
    if (found) text.remove_prefix(prefix.size());
    return found;
  };
  std::string plain = take("-") || take("\xE2\x88\x92") ? "-" : "";
  if (plain.empty()) take("+");
  for (int group = 0;; ++group) {
    const auto digits = static_cast<std::size_t>(
        std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
    const bool may_lead = digits >= 1 && digits <= 3 && text[0] != '0';
    if (group > 0 && digits != 3) return std::nullopt;
    plain += text.substr(0, digits);
    text.remove_prefix(digits);
    if (!(take(decimal == '.' ? "," : ".") || take(" ") || take("'") || take("\xC2\xA0") ||
          take("\xE2\x80\xAF") || take("\xE2\x80\x99")))
      break;
    if (group == 0 && !may_lead) return std::nullopt;
  }
  if (take({&decimal, 1})) plain += '.';
  if (text.starts_with('-') || text.find('.') != std::string_view::npos) return std::nullopt;
  plain += text;
  const std::optional<double> value = headrace::detail::parse_decimal(plain);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

/// What some cells say about their decimal mark. "1,234" says nothing, and "1,5" or "1.234,5" does.
struct Marks {
  bool point = false;
  bool comma = false;

  void note(std::string_view cell) {
    if (cell.find_first_of(".,") == std::string_view::npos) return;
    const bool as_point = parse_number(cell, '.').has_value();
    const bool as_comma = parse_number(cell, ',').has_value();
    point = point || (as_point && !as_comma);
    comma = comma || (as_comma && !as_point);
  }

  [[nodiscard]] std::optional<char> decimal() const {
    return point == comma ? std::nullopt : std::optional{point ? '.' : ','};
  }
};

}  // namespace headrace::io::detail

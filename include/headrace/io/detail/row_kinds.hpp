/// What one row of a file looks like: data, units, a rule, a marker or a total.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io/detail/times.hpp>
#include <headrace/io/detail/units.hpp>

namespace headrace::io::detail {

[[nodiscard]] inline bool is_value(std::string_view cell) {
  return std::any_of(cell.begin(), cell.end(), is_digit) &&
         (parse_number(cell, '.') || parse_number(cell, ',') || is_time(cell));
}

[[nodiscard]] inline bool is_plainly_time(std::string_view cell) {
  return is_time(cell) && !parse_number(cell, '.') && !parse_number(cell, ',');
}

[[nodiscard]] inline bool is_prose(std::string_view cell) {
  constexpr std::ptrdiff_t least_spaces = 3;
  return std::count(cell.begin(), cell.end(), ' ') >= least_spaces;
}

[[nodiscard]] inline bool is_footnote_mark(std::string_view cell) {
  // The last two are the dagger and the double dagger.
  return cell.starts_with('*') || cell.starts_with('^') || cell.starts_with("\xE2\x80\xA0") ||
         cell.starts_with("\xE2\x80\xA1");
}

/// Words for a gap that no header would have.
[[nodiscard]] inline bool is_missing(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 8));
  return word == "n/a" || word == "#n/a" || word == "nan" || word == "null" || cell == "NA";
}

[[nodiscard]] inline bool has_value(const Record& row) {
  return std::any_of(row.cells.begin(), row.cells.end(),
                     [](std::string_view cell) { return is_value(cell) || is_missing(cell); });
}

[[nodiscard]] inline std::size_t filled(const Record& row) {
  return std::count_if(row.cells.begin(), row.cells.end(),
                       [](std::string_view cell) { return !cell.empty(); });
}

/// Which cells are values.
[[nodiscard]] inline std::vector<bool> pattern(const Record& row) {
  std::vector<bool> values;
  values.reserve(row.cells.size());
  for (const std::string_view cell : row.cells)
    values.push_back(is_value(cell) || is_missing(cell));
  return values;
}

/// A line of dashes, a fence, or the row of an RDB file that gives widths and types.
[[nodiscard]] inline bool is_rule(const Record& row) {
  const auto all = [&](auto test) { return std::all_of(row.cells.begin(), row.cells.end(), test); };
  const bool format = all([](std::string_view c) {
    return c.size() >= 2 && c.find_first_not_of("0123456789") == c.size() - 1 &&
           std::string_view{"sndSND"}.find(c.back()) != std::string_view::npos;
  });
  const bool dashes = all([](std::string_view c) {
    return c.empty() || (c.size() >= 2 && c.find_first_not_of("-=_:+| ") == std::string_view::npos);
  });
  return format || dashes || row[0].starts_with("```");
}

[[nodiscard]] inline std::string_view unbracketed(std::string_view cell) {
  const bool within = (cell.starts_with('[') && cell.ends_with(']')) ||
                      (cell.starts_with('(') && cell.ends_with(')'));
  return within ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

/// One that is unknown must not pass for a name, so half of them known is enough.
[[nodiscard]] inline bool is_units(const Record& row) {
  const auto known = std::count_if(row.cells.begin(), row.cells.end(), [](std::string_view cell) {
    return !cell.empty() && (unbracketed(cell) != cell || find_unit(cell) != nullptr);
  });
  return !has_value(row) && 2 * static_cast<std::size_t>(known) >= filled(row);
}

[[nodiscard]] inline bool is_marker(const Record& row, std::string_view word) {
  std::string text;
  for (std::size_t i = 0; i < 3; ++i) text += lower_case(row[i].substr(0, 20));
  std::erase_if(text, [](char c) { return c < 'a' || c > 'z'; });
  return text.starts_with(std::string{word} + "table") || text == std::string{word} + "data";
}

/// Whether the last row has, in some column, the sum or the mean of those above it.
[[nodiscard]] inline bool adds_up(std::span<const Record> rows) {
  constexpr double total_tolerance = 1e-3;  // a total may be rounded
  for (const char decimal : {'.', ','}) {
    std::vector<double> sums(rows.back().cells.size());
    for (const Record& row : rows.first(rows.size() - 1)) {
      for (std::size_t i = 0; i < (std::min)(sums.size(), row.cells.size()); ++i)
        sums[i] += parse_number(row[i], decimal).value_or(0);
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const std::optional<double> last = parse_number(rows.back()[i], decimal);
      for (const double made : {sums[i], sums[i] / static_cast<double>(rows.size() - 1)}) {
        if (last && std::abs(*last - made) < total_tolerance * std::abs(made)) return true;
      }
    }
  }
  return false;
}

}  // namespace headrace::io::detail

/// Units that a file states outside its header: in the comments of a USGS file, or in a remark.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io/detail/units.hpp>
#include <headrace/io/detail/zone_names.hpp>

namespace headrace::io::detail {

/// What a comment such as "#  1001  00060  Discharge, cubic feet per second (Mean)" says of the
/// column 1001_00060: here "Discharge" and its unit.
[[nodiscard]] inline std::optional<Column> described_in(const std::vector<SkippedLine>& lines,
                                                        std::string_view header) {
  if (header.find('_') == std::string_view::npos || !is_digit(header[0])) return std::nullopt;
  for (const SkippedLine& line : lines) {
    if (line.reason != Skipped::comment) continue;
    const std::string_view text = std::string_view{line.text}.substr(1);
    const std::size_t start = (std::min)(text.find_first_not_of("0123456789 \t"), text.size());
    std::string code;
    for (const std::string& word : words_of(text.substr(0, start)))
      code += (code.empty() ? "" : "_") + word;
    std::string_view rest = text.substr(start);
    if (code != header || rest.find(',') == std::string_view::npos) continue;
    Column found{std::string{rest.substr(0, rest.find(','))}};
    for (std::size_t comma = rest.find(','); comma != std::string_view::npos;
         comma = rest.find(',')) {
      rest.remove_prefix(comma + 1);
      found.unit = trim(rest.substr(0, rest.find_first_of(",([")));
      if (!found.unit.empty() && find_unit(found.unit) != nullptr) break;
    }
    return found;
  }
  return std::nullopt;
}

/// Those that lines around the table name, as in "Prices in EUR/MWh" or "Units: cfs".
[[nodiscard]] inline std::vector<std::string> units_in_remarks(
    const std::vector<SkippedLine>& lines) {
  constexpr std::size_t most_words = 4;
  std::vector<std::string> units;
  for (const SkippedLine& line : lines) {
    if (line.reason == Skipped::past_last_line) continue;
    // The escapes are the signs for euro, pound and cent, two Nordic letters, and a raised 3 and 2.
    const std::vector<std::string> words =
        words_of(line.text.substr(0, 2 * longest_name),
                 "/-^$\xE2\x82\xAC\xC2\xA3\xC2\xA2\xC3\xB8\xC3\xB6\xC2\xB3\xC2\xB2");
    for (std::size_t k = 0; k < words.size(); ++k) {
      const std::string cue = lower_case(words[k]);
      if (cue != "in" && cue != "unit" && cue != "units") continue;
      std::string phrase;
      std::string longest;
      for (std::size_t next = k + 1; next < (std::min)(words.size(), k + 1 + most_words); ++next) {
        phrase += (phrase.empty() ? "" : " ") + words[next];
        const NamedUnit* known = find_unit(phrase);
        if (known != nullptr && known->kind != "share" &&
            (known->kind != "price" || find_money(phrase)))
          longest = phrase;
      }
      if (!longest.empty()) units.push_back(longest);
    }
  }
  return units;
}

/// A multiplier that stands apart from any unit, as in "x 1000" or "in thousands of cfs".
struct Multiplier {
  std::string words{};
  std::string unit{};  ///< what follows "of"
};

[[nodiscard]] inline std::optional<Multiplier> multiplier_in(std::string_view text) {
  const std::vector<std::string> words =
      words_of(lower_case(text.substr(0, 2 * longest_name)), "/-^,\xC3\x97");
  const auto word = [&](std::size_t k) {
    std::string own = k < words.size() ? words[k] : "";
    std::erase(own, ',');
    return own;
  };
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::string both = word(k) + word(k + 1);
    const std::string_view times = both.starts_with('x') ? "x" : "\xC3\x97";  // the times sign
    const bool counted = k > 0 && is_digit(words[k - 1][0]);                  // as in "2 x 1000 MW"
    if (!counted && (both.starts_with(fmt::format("{}1000", times)) ||
                     both.starts_with(fmt::format("{}10^", times))))
      return Multiplier{word(k).size() > 2 ? words[k] : words[k] + " " + word(k + 1)};
    if (both == "inthousands" || both == "inmillions" || both == "inhundreds" || both == "in1000s")
      return Multiplier{"in " + word(k + 1), word(k + 2) == "of" ? word(k + 3) : ""};
  }
  return std::nullopt;
}

}  // namespace headrace::io::detail

/// What a header or a title says of a column of times: its zone, and which end of a period it is.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/io/detail/zone_names.hpp>
#include <headrace/io/options.hpp>

namespace headrace::io::detail {

/// "HourUTC" as "Hour UTC".
[[nodiscard]] inline std::string with_spaces(std::string_view header) {
  std::string spaced;
  for (const char c : header) {
    if (c >= 'A' && c <= 'Z' && !spaced.empty() && spaced.back() >= 'a' && spaced.back() <= 'z')
      spaced += ' ';
    spaced += c;
  }
  return spaced;
}

/// Whether any word of a header is in a list, which has each between bars. Words may be run
/// together, as in "PeriodEnd" and "INTERVALENDTIME".
[[nodiscard]] inline bool has_word(std::string_view header, std::string_view list) {
  std::string parted = lower_case(with_spaces(header));
  for (const std::string_view word : {"interval", "period", "hour", "time", "date"}) {
    if (const std::size_t at = parted.find(word); at != std::string::npos)
      parted.replace(at, word.size(), fmt::format(" {} ", word));
  }
  const std::vector<std::string> words = words_of(lower_case(header) + " " + parted);
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return list.find("|" + word + "|") != std::string_view::npos;
  });
}

[[nodiscard]] inline bool names_ends(std::string_view header) {
  return has_word(header, "|he|end|ended|ending|weekending|monthending|yearending|ende|bis|until|");
}

/// The zone in a header such as "MTU (CET/CEST)", "HourUTC", "Date (UTC +1)" or "Time (Pacific)".
[[nodiscard]] inline std::optional<ZoneName> zone_in(std::string header) {
  for (const std::string_view spaced : {" +", "+ ", "UTC -", "GMT -", "UTC- ", "GMT- "}) {
    if (const std::size_t at = header.find(spaced); at != std::string::npos)
      header.erase(header.find(' ', at), 1);
  }
  for (const std::string_view kept : {"/+-:_", "/+-:", "+"}) {
    for (const std::string& word : words_of(header + " " + with_spaces(header), kept)) {
      // Short words, and those that are English too, count only in capitals.
      const std::string key = lower_case(word);
      const bool capitals =
          std::none_of(word.begin(), word.end(), [](char c) { return c >= 'a' && c <= 'z'; });
      if (!capitals && (key.size() < 3 || key == "west" || key == "wet")) continue;
      if (std::optional<ZoneName> found = zone_named(word)) return found;
    }
  }
  std::string words;
  for (const std::string& word : words_of(lower_case(header))) words += word + " ";
  const auto says = [&](std::string_view phrase) {
    return words.find(phrase) != std::string::npos;
  };
  const bool summer = says("daylight ") || says("summer ");
  for (const auto& [name, letters] :
       std::initializer_list<std::pair<std::string_view, std::string_view>>{
           {"australian eastern ", "AE"},
           {"central european ", "CE"},
           {"eastern european ", "EE"},
           {"western european ", "WE"},
           {"eastern ", "E"},
           {"central ", "C"},
           {"mountain ", "M"},
           {"pacific ", "P"}}) {
    if (!says(name)) continue;
    if (name.ends_with("european "))
      return zone_named(fmt::format("{}{}T", letters, summer ? "S" : ""));
    return zone_named(fmt::format("{}{}T", letters, summer ? "D" : says("standard ") ? "S" : ""));
  }
  return std::nullopt;
}

/// That of a remark such as "All times are UTC". One with a time of day in it tells when the file
/// was made, and a word that may name a place does not count.
[[nodiscard]] inline std::optional<ZoneName> zone_in_remarks(
    const std::vector<SkippedLine>& lines) {
  for (const SkippedLine& line : lines) {
    if (line.reason == Skipped::past_last_line || line.text.size() > 2 * longest_name) continue;
    std::string text;
    bool cued = false;
    for (const std::string& word : words_of(line.text, "/+-:_")) {
      const std::string key = lower_case(word);
      if (is_digit(word[0]) && word.find(':') != std::string::npos) {
        text.clear();
        break;
      }
      if (cued && key.size() > 2 && key != "west" && key != "wet" && word[0] != '-' &&
          word[0] != '+')
        text += word + " ";
      if (cued && (word[0] == '-' || word[0] == '+') &&
          (text.ends_with("UTC ") || text.ends_with("GMT ")))
        text += word + " ";
      cued = cued || key.starts_with("times") || key.starts_with("hours") ||
             key.starts_with("timezone") ||
             (key.starts_with("zone") && has_word(line.text, "|time|"));
    }
    std::optional<ZoneName> found = zone_in(text);
    // "Central" alone may be a valley.
    if (found && (text.find(found->word) != std::string::npos || has_word(text, "|time|") ||
                  words_of(text).size() <= 2))
      return found;
  }
  return std::nullopt;
}

}  // namespace headrace::io::detail

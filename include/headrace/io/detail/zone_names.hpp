/// What files call their time zones. The rules of a zone are the database's alone.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io/detail/numbers.hpp>
#include <headrace/io/detail/records.hpp>

namespace headrace::io::detail {

struct ZoneFamily {
  std::string_view standard;
  std::string_view summer;      ///< an hour ahead of that
  std::string_view prevailing;  ///< names for whichever is in force, each between bars
  int minutes;                  ///< of standard time, ahead of UTC
  std::string_view region;      ///< an IANA zone that has both
};

inline constexpr std::array zone_families{
    ZoneFamily{"utc", "", "", 0, ""},
    ZoneFamily{"z", "", "", 0, ""},
    ZoneFamily{"gmt", "", "", 0, ""},
    ZoneFamily{"", "bst", "|gmt/bst|", 0, "Europe/London"},
    ZoneFamily{"wet", "west", "", 0, "Europe/Lisbon"},
    ZoneFamily{"cet", "cest", "", 60, "Europe/Berlin"},
    ZoneFamily{"mez", "mesz", "", 60, "Europe/Berlin"},
    ZoneFamily{"eet", "eest", "", 120, "Europe/Helsinki"},
    ZoneFamily{"nst", "ndt", "", -210, "America/St_Johns"},
    ZoneFamily{"ast", "adt", "", -240, "America/Halifax"},
    ZoneFamily{"est", "edt", "|et|ept|", -300, "America/New_York"},
    ZoneFamily{"cst", "cdt", "|ct|cpt|", -360, "America/Chicago"},
    ZoneFamily{"mst", "mdt", "|mt|mpt|", -420, "America/Denver"},
    ZoneFamily{"pst", "pdt", "|pt|ppt|", -480, "America/Los_Angeles"},
    ZoneFamily{"akst", "akdt", "", -540, "America/Anchorage"},
    ZoneFamily{"hst", "", "", -600, ""},
    ZoneFamily{"brt", "", "", -180, ""},
    ZoneFamily{"jst", "", "", 540, ""},
    ZoneFamily{"aest", "aedt", "", 600, "Australia/Sydney"},
    ZoneFamily{"nzst", "nzdt", "", 720, "Pacific/Auckland"},
};

/// A zone as a word names it: by an offset, by a region, or for standard time by both.
struct ZoneName {
  std::string word{};
  std::optional<int> seconds{};
  std::string region{};
};

/// Such as "+2", "-0700" or "+05:30".
[[nodiscard]] inline std::optional<int> offset_seconds(std::string_view text) {
  constexpr int most_hours = 14;
  if (!text.starts_with('+') && !text.starts_with('-')) return std::nullopt;
  std::string digits{text.substr(1)};
  if (digits.size() > 3 && digits[digits.size() - 3] == ':') digits.erase(digits.size() - 3, 1);
  if (digits.empty() || digits.size() > 4 || !std::all_of(digits.begin(), digits.end(), is_digit))
    return std::nullopt;
  const int clock = std::stoi(digits) * (digits.size() <= 2 ? 100 : 1);
  if (clock / 100 > most_hours || clock % 100 >= 60) return std::nullopt;
  return (text[0] == '-' ? -60 : 60) * (60 * (clock / 100) + clock % 100);
}

[[nodiscard]] inline std::optional<ZoneName> zone_named(std::string_view word) {
  const std::string key = lower_case(word);
  const std::size_t base = key.starts_with("utc") || key.starts_with("gmt") ? 3 : 0;
  if (const std::optional<int> seconds = offset_seconds(std::string_view{key}.substr(base)))
    return ZoneName{std::string{word}, seconds};
  if (key.empty()) return std::nullopt;
  for (const ZoneFamily& family : zone_families) {
    const std::string region{family.region};
    if (key == family.standard) return ZoneName{std::string{word}, 60 * family.minutes, region};
    if (key == family.summer) return ZoneName{std::string{word}, 60 * (family.minutes + 60)};
    const std::string standard{family.standard};
    const std::string summer{family.summer};
    if (!region.empty() && (key == fmt::format("{}/{}", standard, summer) ||
                            key == fmt::format("{}/{}", summer, standard) ||
                            family.prevailing.find("|" + key + "|") != std::string_view::npos))
      return ZoneName{std::string{word}, {}, region};
  }
  constexpr std::string_view continents =
      "|africa|america|antarctica|asia|atlantic|australia|brazil|canada|etc|europe|indian|pacific|"
      "us|";
  const std::size_t slash = key.find('/');
  if (slash == std::string::npos ||
      continents.find("|" + key.substr(0, slash) + "|") == std::string_view::npos)
    return std::nullopt;
  return ZoneName{std::string{word}, {}, std::string{word}};
}

/// The words of a header, split at all that is not a letter, a digit or one of `kept`.
[[nodiscard]] inline std::vector<std::string> words_of(std::string_view text,
                                                       std::string_view kept = {}) {
  std::vector<std::string> words(1);
  for (const char c : text) {
    if (is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
        kept.find(c) != std::string_view::npos) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

}  // namespace headrace::io::detail

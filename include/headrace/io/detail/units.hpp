/// The table of units, and how one is found in a header.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <headrace/core/units.hpp>
#include <headrace/io/detail/records.hpp>
#include <headrace/io/options.hpp>

namespace headrace::io::detail {

struct NamedUnit {
  std::string_view kind;
  double size;
  std::string_view names;  ///< as `plain_unit` writes them, each between bars
};

inline constexpr std::array named_units{
    NamedUnit{"length", units::metre, "|m|metre|metres|meter|meters|masl|"},
    NamedUnit{"length", 0.01, "|cm|"},
    NamedUnit{"length", 0.001, "|mm|"},
    NamedUnit{"length", units::foot, "|ft|foot|feet|"},
    NamedUnit{"length", units::foot / 12, "|inch|inches|"},
    NamedUnit{"area", units::square_metre, "|m2|"},
    NamedUnit{"area", 1e4, "|ha|"},
    NamedUnit{"area", 1e6, "|km2|"},
    NamedUnit{"area", units::acre, "|acre|acres|"},
    NamedUnit{"volume", units::cubic_metre, "|m3|cubicmeters|cubicmetres|"},
    NamedUnit{"volume", 1e3, "|1000m3|dam3|"},
    NamedUnit{"volume", units::cubic_hectometre, "|hm3|mm3|mcm|miom3|millionm3|106m3|"},
    NamedUnit{"volume", 1e9, "|km3|"},
    NamedUnit{"volume", units::cfs, "|ft3|"},
    NamedUnit{"volume", units::acre_foot, "|acreft|acrefeet|acrefoot|acft|af|"},
    NamedUnit{"volume", 1e3 * units::acre_foot,
              "|kaf|taf|thousandacrefeet|thousandacreft|1000acreft|1000af|"},
    NamedUnit{"volume", 1e6 * units::acre_foot, "|maf|millionacrefeet|millionacreft|"},
    NamedUnit{"volume", units::kcfs* units::day, "|ksfd|"},
    NamedUnit{"flow", units::cms,
              "|m3/s|m3s|m3s1|m3/sec|cms|cumec|cumecs|cubicmeters/second|cubicmetres/second|"},
    NamedUnit{"flow", 1e-3, "|l/s|"},
    NamedUnit{"flow", 1.0 / 3600, "|m3/h|"},
    NamedUnit{"flow", units::cfs, "|cfs|ft3/s|ft3s|ft3/sec|cubicfeet/second|"},
    NamedUnit{"flow", units::acre_foot / units::day, "|acreft/day|acrefeet/day|af/day|"},
    NamedUnit{"flow", units::kcfs, "|kcfs|1000cfs|"},
    NamedUnit{"power", units::kilowatt, "|kw|"},
    NamedUnit{"power", units::megawatt, "|mw|"},
    NamedUnit{"power", 1000 * units::megawatt, "|gw|"},
    NamedUnit{"stored energy", 1, "|mwmonth|mwmonths|"},
    NamedUnit{"stored energy", 1000, "|gwmonth|gwmonths|"},
    NamedUnit{"price", 1, "|/mwh|"},
    NamedUnit{"price", 1000, "|/kwh|"},
    NamedUnit{"share", 1, "||1|fraction|"},
    NamedUnit{"share", 0.01, "|%|percent|pct|"},
};

/// In lower case, with plain digits, and with no spaces, hyphens or datum: "M3 per s" is "m3/s".
/// The two escapes are a raised 2 and 3, in UTF-8.
[[nodiscard]] inline std::string plain_unit(std::string_view name) {
  std::string key = lower_case(name);
  for (const auto& [from, to] :
       std::initializer_list<std::pair<std::string_view, std::string_view>>{{"\xC2\xB2", "2"},
                                                                            {"whr", "wh"},
                                                                            {"\xC2\xB3", "3"},
                                                                            {"_", " "},
                                                                            {" per ", "/"},
                                                                            {" amsl", ""},
                                                                            {" msl", ""},
                                                                            {" asl", ""},
                                                                            {" ngvd29", ""},
                                                                            {" navd88", ""}}) {
    if (const std::size_t at = key.find(from); at != std::string::npos)
      key.replace(at, from.size(), to);
    if (from == "_") std::replace(key.begin(), key.end(), '_', ' ');
  }
  std::erase_if(
      key, [](char c) { return std::string_view{" -^.,|"}.find(c) != std::string_view::npos; });
  return key;
}

/// A price is known in any currency.
[[nodiscard]] inline const NamedUnit* find_unit(std::string_view name) {
  std::string key = plain_unit(name);
  if (key.ends_with("/mwh") || key.ends_with("/kwh")) key.erase(0, key.size() - 4);
  key = "|" + key + "|";
  for (const NamedUnit& unit : named_units) {
    if (unit.names.find(key) != std::string_view::npos) return &unit;
  }
  return nullptr;
}

/// What a price's unit has before its slash, in whole units of its currency.
struct Money {
  std::string currency{};  ///< empty if the unit does not name it
  double size = 1;
};

/// None for a word that might be a part of a currency, or many of it.
[[nodiscard]] inline std::optional<Money> find_money(std::string_view unit) {
  const std::string_view word =
      trim(unit.substr(0, (std::min)(unit.find('/'), lower_case(unit).find(" per "))));
  const std::string key = plain_unit(word);
  const auto among = [&](std::string_view names) {
    return names.find("|" + key + "|") != std::string_view::npos;
  };
  // The escapes are UTF-8: the cent sign, two Nordic letters, and the euro, pound and yen signs.
  if (among("|c|ct|cts|cent|cents|\xC2\xA2|p|pence|ore|\xC3\xB8re|\xC3\xB6re|rp|"))
    return Money{"", 0.01};
  if (among("|eurocent|eurocents|\xE2\x82\xAC"
            "ct|\xE2\x82\xAC"
            "c|c\xE2\x82\xAC|eurct|"))
    return Money{"EUR", 0.01};
  if (among("|mill|mills|")) return Money{"USD", 0.001};
  const auto whole = [](std::string_view name) {
    const bool code = name.size() == 3 && std::all_of(name.begin(), name.end(),
                                                      [](char c) { return c >= 'a' && c <= 'z'; });
    return code ||
           std::string_view{
               "|$|\xE2\x82\xAC|\xC2\xA3|\xC2\xA5|us$|r$|c$|a$|nz$|kr|fr|euro|euros|dollars|"}
                   .find("|" + std::string{name} + "|") != std::string_view::npos;
  };
  if (key == "currency") return Money{};
  if (key.empty() || whole(key)) return Money{std::string{word}};
  if (key[0] == 'k' && whole(key.substr(1))) return Money{std::string{word.substr(1)}, 1000};
  return std::nullopt;
}

/// The last brackets that hold a known unit, or else the last square ones before the header's end.
[[nodiscard]] inline std::optional<Column> unit_in_brackets(std::string_view header) {
  std::optional<Column> known;
  std::optional<Column> square;
  for (std::size_t open = header.find_first_of("[(", 1); open < longest_name;
       open = header.find_first_of("[(", open + 1)) {
    const std::size_t close = header.find(header[open] == '[' ? ']' : ')', open);
    if (close == std::string_view::npos) break;
    const Column own{std::string{trim(header.substr(0, open))},
                     std::string{trim(header.substr(open + 1, close - open - 1))}};
    const NamedUnit* unit = find_unit(own.unit);
    if (unit != nullptr && (unit->kind != "share" || own.unit == "%")) known = own;
    if (header[open] == '[' && close + 1 < header.size()) square = own;
  }
  return known ? known : header.ends_with(']') ? std::nullopt : square;
}

/// A header as its name and unit: `flow [cfs]`, `flow (cfs) at the dam`, `flow, cfs` or `flow_cfs`.
[[nodiscard]] inline Column split_unit(std::string_view header) {
  constexpr std::size_t longest_unit = 24;  // characters, at the end of a header
  if (std::optional<Column> found = unit_in_brackets(header)) return std::move(*found);
  const std::size_t open = header.ends_with(']')   ? header.rfind('[')
                           : header.ends_with(')') ? header.rfind('(')
                                                   : std::string_view::npos;
  if (open != std::string_view::npos) {
    const std::string last = plain_unit(header.substr(open + 1, header.size() - open - 2));
    if (header.size() < longest_name && (last.starts_with("ngvd") || last.starts_with("navd")))
      return split_unit(trim(header.substr(0, open)));  // a datum
    return {std::string{trim(header.substr(0, open))},
            std::string{trim(header.substr(open + 1, header.size() - open - 2))}};
  }
  for (std::size_t at = header.size() > longest_unit ? header.size() - longest_unit : 1;
       at + 1 < header.size(); ++at) {
    const std::string_view rest = trim(header.substr(at + 1));
    if (std::string_view{"_, "}.find(header[at]) == std::string_view::npos || rest.empty() ||
        rest == "1")
      continue;
    const std::string key = plain_unit(rest);
    if (key.empty() || find_unit(rest) == nullptr || (key.ends_with("wh") && key.size() > 7))
      continue;
    const std::string_view name = trim(header.substr(0, at));
    return {std::string{name.substr(0, name.size() - (name.ends_with(", in") ? 4 : 0))},
            std::string{rest}};
  }
  return {std::string{header}};
}

}  // namespace headrace::io::detail

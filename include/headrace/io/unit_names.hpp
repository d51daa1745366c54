/// Units by the names that headers give them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include <headrace/core/units.hpp>
#include <headrace/io/records.hpp>

namespace headrace::io {
namespace detail {

struct NamedUnit {
  std::string_view kind;
  double size;
  std::string_view names;  ///< in lower case, each between bars
};

inline constexpr std::array named_units{
    NamedUnit{"length", units::metre, "|m|metre|metres|meter|meters|"},
    NamedUnit{"length", units::foot, "|ft|foot|feet|"},
    NamedUnit{"area", units::square_metre, "|m2|m^2|m²|"},
    NamedUnit{"area", 1e6, "|km2|km^2|km²|"},
    NamedUnit{"area", units::acre, "|acre|acres|"},
    NamedUnit{"volume", units::cubic_metre, "|m3|m^3|m³|"},
    NamedUnit{"volume", units::cubic_hectometre, "|hm3|hm^3|hm³|"},
    NamedUnit{"volume", units::acre_foot, "|acre-ft|acre-feet|acre-foot|acre ft|ac-ft|af|"},
    NamedUnit{"volume", 1000 * units::acre_foot, "|kaf|"},
    NamedUnit{"volume", units::kcfs* units::day, "|ksfd|"},
    NamedUnit{"flow", units::cms, "|m3/s|m^3/s|m³/s|cms|"},
    NamedUnit{"flow", units::cfs, "|cfs|ft3/s|ft^3/s|ft³/s|"},
    NamedUnit{"flow", units::kcfs, "|kcfs|"},
    NamedUnit{"power", units::kilowatt, "|kw|"},
    NamedUnit{"power", units::megawatt, "|mw|"},
    NamedUnit{"power", 1000 * units::megawatt, "|gw|"},
    NamedUnit{"price", 1, "|/mwh|"},
    NamedUnit{"price", 1000, "|/kwh|"},
    NamedUnit{"share", 1, "|-|1|"},
    NamedUnit{"share", 0.01, "|%|"},
};

[[nodiscard]] inline const NamedUnit* find_unit(std::string_view name) {
  const std::string key = "|" + lower_case(name) + "|";
  for (const NamedUnit& unit : named_units) {
    if (unit.names.find(key) != std::string_view::npos) return &unit;
  }
  return nullptr;
}

}  // namespace detail

/// The factor that turns a value in `from` into one in `to`. None if either is unknown, or they
/// measure different things. `to` may be "/MWh", which takes a price in any currency.
[[nodiscard]] inline std::optional<double> conversion(std::string_view from, std::string_view to) {
  if (detail::lower_case(from) == detail::lower_case(to)) return 1;
  if (to.starts_with('/') && from.find('/') != std::string_view::npos)
    from.remove_prefix(from.find('/'));
  const detail::NamedUnit* source = detail::find_unit(from);
  const detail::NamedUnit* target = detail::find_unit(to);
  if (source == nullptr || target == nullptr || source->kind != target->kind) return std::nullopt;
  return source->size / target->size;
}

}  // namespace headrace::io

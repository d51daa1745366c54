/// The system's time zones, for files whose clocks change.
///
///     const auto sheet = hr::io::read_csv("prices.csv", {.zones = hr::io::find_zone});
///
/// It uses the standard library's database where there is one. Otherwise it needs Howard Hinnant's
/// `date`: link `headrace::zones`.
#pragma once

#include <chrono>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#if __cpp_lib_chrono < 201907L
#include <date/tz.h>
#endif

#include <headrace/core/error.hpp>
#include <headrace/io/zone.hpp>

namespace headrace::io {

namespace detail {

#if __cpp_lib_chrono < 201907L
namespace tz = ::date;
#else
namespace tz = std::chrono;
#endif

/// `date` reads only the changes that a system's files list, and not their rule for later years.
/// Most end in 2037, and some much sooner. New York's clocks tell.
[[nodiscard]] inline bool lists_changes_in(std::chrono::year year) {
  const auto* new_york = tz::locate_zone("America/New_York");
  const auto offset_in = [&](std::chrono::month month) {
    return new_york->get_info(std::chrono::sys_seconds{std::chrono::sys_days{year / month / 1}})
        .offset;
  };
  return offset_in(std::chrono::January) != offset_in(std::chrono::July);
}

}  // namespace detail

/// A `ZoneDatabase`. Its zones throw `Error` for a year that the system's data does not reach.
[[nodiscard]] inline std::optional<Zone> find_zone(std::string_view name) {
  constexpr std::chrono::year always_listed{2006};
  const detail::tz::time_zone* zone = nullptr;
  try {
    zone = detail::tz::locate_zone(std::string{name});
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  return [zone, always_listed](std::chrono::sys_seconds time) {
    using Date = std::chrono::year_month_day;
    const auto info = zone->get_info(time);
    const std::chrono::year year = Date{std::chrono::floor<std::chrono::days>(time)}.year();
    // The last change that is listed is the last of the data, or the zone has given them up.
    if (year > always_listed && info.end - time > std::chrono::years{1} &&
        info.begin > std::chrono::sys_days{always_listed / 1 / 1}) {
      const std::chrono::year after =
          Date{std::chrono::floor<std::chrono::days>(info.begin)}.year() + std::chrono::years{1};
      if (year >= after && !detail::lists_changes_in(after))
        headrace::detail::fail(
            "{}: this system lists no clock changes for {}. Give the times in UTC, or with "
            "offsets.",
            zone->name(), static_cast<int>(year));
    }
    return std::chrono::seconds{info.offset};
  };
}

}  // namespace headrace::io

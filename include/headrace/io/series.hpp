/// Values over periods of time, and how to put them on the steps of a plan.
///
///     const hr::io::Series price = prices.series({"price", "/MWh"});
///     const auto inflow = hr::io::align(gauge.series({"discharge", "m3/s"}), price.periods);
///
/// Values are matched by their times, and never by their rows.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include <headrace/core/timeline.hpp>

namespace headrace::io {

/// Stretches of time in rising order, which may have gaps between them.
struct Periods {
  std::vector<std::chrono::sys_seconds> starts{};
  std::vector<std::chrono::sys_seconds> ends{};
  bool zoned = true;     ///< whether they are UTC. If not, they are as written, on an unknown clock
  std::string source{};  ///< for messages

  /// The steps of a timeline that begins at `start`.
  [[nodiscard]] static Periods of(const Timeline& timeline, std::chrono::sys_seconds start,
                                  bool zoned = true);

  /// @throws Error if there are none, or there is a gap.
  [[nodiscard]] Timeline timeline() const;
};

struct Series {
  std::string name{};
  Periods periods{};
  std::vector<double> values{};  ///< one for each period. NaN is a gap
  std::vector<int> lines{};      ///< of each in its file, if it has one
};

enum class Resample : std::uint8_t {
  mean,  ///< for a flow or a price: the mean over each step, which keeps volumes
  sum,   ///< for a volume or an energy: each period's is shared out by time, and added up
  hold,  ///< for a level or a setting: the value at each step's start
};

enum class Fill : std::uint8_t { refuse, previous, linear, zero };

struct AlignOptions {
  Resample resample = Resample::mean;
  Fill fill = Fill::refuse;  ///< for a gap: an empty value, or a time with no row
  /// The user's word that times with no zone are on the same clock as the others, which is UTC.
  bool same_clock = false;
};

/// A value for each of the periods `onto`.
/// @throws Error if the series does not reach over them, has a gap there that is not to be filled
/// or lacks a value to fill it from, or only one of the two has a zone.
[[nodiscard]] std::vector<double> align(const Series& series, const Periods& onto,
                                        const AlignOptions& options = {});

/// Such as "2030-05-06T07:00", with any seconds, and with a Z if it is `zoned`.
[[nodiscard]] std::string time_text(std::chrono::sys_seconds time, bool zoned = true);

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/series.ipp>
#endif

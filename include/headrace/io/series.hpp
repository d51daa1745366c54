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
  std::vector<std::chrono::sys_seconds> starts{};  ///< when each period begins
  /// When each period ends, no later than the next begins.
  std::vector<std::chrono::sys_seconds> ends{};
  bool zoned = true;     ///< whether they are UTC. If not, they are as written, on an unknown clock
  std::string source{};  ///< where they come from, such as a file's name, for messages

  /// The periods of a timeline's steps, if it begins at `start`. Times are rounded to seconds.
  [[nodiscard]] static Periods of(const Timeline& timeline, std::chrono::sys_seconds start,
                                  bool zoned = true);

  /// A timeline with one step for each period.
  /// @throws Error if there are none, they overlap or lack a length, or there is a gap.
  [[nodiscard]] Timeline timeline() const;
};

/// A value for each of some periods of time, as `Sheet::series` returns it.
struct Series {
  std::string name{};            ///< what messages call it
  Periods periods{};             ///< the time that each value stands for
  std::vector<double> values{};  ///< one for each period. NaN is a gap
  std::vector<int> lines{};      ///< each value's line in its file, if it came from one
};

/// How `align` makes a step's value from periods of other lengths.
enum class Resample : std::uint8_t {
  mean,  ///< for a flow or a price: the mean over each step, which keeps volumes
  sum,   ///< for a volume or an energy: each period's is shared out by time, and added up
  hold,  ///< for a level or a setting: the value at each step's start
};

/// What `align` does with a gap in a series.
enum class Fill : std::uint8_t {
  refuse,    ///< throw `Error` if a step needs a value there
  previous,  ///< keep the last value before the gap
  linear,    ///< follow a line between the middles of the periods on either side
  zero       ///< take zero
};

/// The options of `align`.
struct AlignOptions {
  Resample resample = Resample::mean;  ///< how values are put on other periods
  Fill fill = Fill::refuse;            ///< what to do about an empty value, or a time with no row
  /// Takes times with no zone as UTC, so that they can be matched with times that have one.
  bool same_clock = false;
};

/// A value for each of the periods `onto`.
/// @throws Error if the series does not reach over them, has a gap there that is not to be filled
/// or lacks a value to fill it from, or only one of the two has a zone.
[[nodiscard]] std::vector<double> align(const Series& series, const Periods& onto,
                                        const AlignOptions& options = {});

/// Writes a time such as "2030-05-06T07:00", with any seconds, and with a Z if it is `zoned`.
[[nodiscard]] std::string time_text(std::chrono::sys_seconds time, bool zoned = true);

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/series.ipp>
#endif

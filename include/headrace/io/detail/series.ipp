/// The definitions of `io/series.hpp`.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/core/number.hpp>
#include <headrace/io/series.hpp>

namespace headrace::io {

namespace detail {

inline void check_periods(const Periods& periods) {
  bool fine = !periods.starts.empty() && periods.starts.size() == periods.ends.size();
  for (std::size_t k = 0; fine && k < periods.starts.size(); ++k)
    fine =
        periods.starts[k] < periods.ends[k] && (k == 0 || periods.ends[k - 1] <= periods.starts[k]);
  if (!fine)
    headrace::detail::fail(
        "{}: its periods are none, overlap, or lack a length. Give each a start and a later end, "
        "in order.",
        periods.source.empty() ? "periods" : periods.source);
}

/// A series as rates that are linear over stretches with no time between them. It must outlive
/// this.
class Stretches {
 public:
  Stretches(const Series& series, const AlignOptions& options) : series_{series} {
    const Periods& own = series.periods;
    for (std::size_t k = 0; k < series.values.size(); ++k) {
      const double start = seconds(own.starts[k]);
      const double end = seconds(own.ends[k]);
      const double rate = series.values[k] / (options.resample == Resample::sum ? end - start : 1);
      if (k > 0 && own.ends[k - 1] < own.starts[k])
        all_.push_back({all_.back().end, start, headrace::detail::unknown, k - 1});
      all_.push_back({start, end, rate, k});
    }
    if (options.fill != Fill::refuse) fill(options.fill);
  }

  /// The mean over a period, or with `at_start` the value there.
  [[nodiscard]] double over(const Periods& onto, std::size_t k, bool at_start) {
    const double start = seconds(onto.starts[k]);
    const double end = at_start ? start + 1 : seconds(onto.ends[k]);
    if (start < all_.front().start) refuse(onto, 0, start, false);
    if (end > all_.back().end)
      refuse(onto, all_.back().row, (std::max)(start, all_.back().end), false);
    while (all_[first_].end <= start) ++first_;
    double sum = 0;
    for (std::size_t i = first_; i < all_.size() && all_[i].start < end; ++i) {
      const Stretch& own = all_[i];
      const Interval part = intersection({start, end}, {own.start, own.end});
      if (std::isnan(own.rate)) refuse(onto, own.row, part.lower, true);
      if (at_start) return own.rate + own.slope * (start - own.start);
      // As a share, so that a step within one period gets its value to the last digit.
      sum += part.width() / (end - start) * (own.rate + own.slope * (part.middle() - own.start));
    }
    return sum;
  }

 private:
  struct Stretch {
    double start = 0;
    double end = 0;
    double rate = 0;  ///< at its start
    std::size_t row = 0;
    double slope = 0;
  };

  [[nodiscard]] static double seconds(std::chrono::sys_seconds time) {
    return static_cast<double>(time.time_since_epoch().count());
  }

  /// A line runs between the middles of the periods on either side.
  void fill(Fill way) {
    for (std::size_t first = 0; first < all_.size(); ++first) {
      std::size_t end = first;
      while (end < all_.size() && std::isnan(all_[end].rate)) ++end;
      for (std::size_t i = first; i < end; ++i) {
        if (way == Fill::zero) all_[i].rate = 0;
        if (way == Fill::previous && first > 0) all_[i].rate = all_[first - 1].rate;
        if (way != Fill::linear || first == 0 || end == all_.size()) continue;
        const Stretch& before = all_[first - 1];
        const double from = (before.start + before.end) / 2;
        all_[i].slope =
            (all_[end].rate - before.rate) / ((all_[end].start + all_[end].end) / 2 - from);
        all_[i].rate = before.rate + all_[i].slope * (all_[i].start - from);
      }
      first = end;
    }
    filled_ = true;
  }

  [[noreturn]] void refuse(const Periods& onto, std::size_t row, double time, bool gap) const {
    const std::chrono::sys_seconds when{std::chrono::seconds{std::llround(time)}};
    headrace::detail::fail(
        "{}{}: {} has no value at {}, which {} needs. {}", series_.periods.source,
        row < series_.lines.size() ? fmt::format(":{}", series_.lines[row]) : "", series_.name,
        time_text(when, series_.periods.zoned),
        onto.source.empty() || onto.source == series_.periods.source ? "a step" : onto.source,
        !gap      ? "Give a series that reaches over every step."
        : filled_ ? "The gap is at an end of the series, with no value to fill it from. Give one."
                  : "Give one, or have gaps filled with the option fill (--fill).");
  }

  const Series& series_;
  std::vector<Stretch> all_;
  std::size_t first_ = 0;  ///< those before it end before the step at hand
  bool filled_ = false;
};

}  // namespace detail

HEADRACE_INLINE Periods Periods::of(const Timeline& timeline, std::chrono::sys_seconds start,
                                    bool zoned) {
  Periods all{.zoned = zoned};
  double passed = 0;
  for (const int t : timeline.steps()) {
    all.starts.push_back(start + std::chrono::seconds{std::llround(passed)});
    all.ends.push_back(start + std::chrono::seconds{std::llround(passed += timeline.seconds(t))});
  }
  return all;
}

HEADRACE_INLINE Timeline Periods::timeline() const {
  detail::check_periods(*this);
  std::vector<Timeline::Duration> lengths;
  for (std::size_t k = 0; k < starts.size(); ++k) {
    if (k > 0 && starts[k] != ends[k - 1])
      headrace::detail::fail("{}: there is a gap from {} to {}. Give rows for it.", source,
                             time_text(ends[k - 1], zoned), time_text(starts[k], zoned));
    lengths.emplace_back(ends[k] - starts[k]);
  }
  return Timeline{lengths};
}

HEADRACE_INLINE std::vector<double> align(const Series& series, const Periods& onto,
                                          const AlignOptions& options) {
  detail::check_periods(series.periods);
  detail::check_periods(onto);
  if (series.values.size() != series.periods.starts.size())
    headrace::detail::fail("{}: it has {} values for {} periods. Give one for each.", series.name,
                           series.values.size(), series.periods.starts.size());
  if (series.periods.zoned != onto.zoned && !options.same_clock) {
    const auto called = [](const Periods& of) {
      return of.source.empty() ? "the other" : of.source;
    };
    headrace::detail::fail(
        "{}: its times have no zone, and those of {} have one. Say which they are in, with the "
        "option zone (--zone), such as UTC or America/Denver.",
        called(onto.zoned ? series.periods : onto), called(onto.zoned ? onto : series.periods));
  }
  detail::Stretches stretches{series, options};
  std::vector<double> values;
  values.reserve(onto.starts.size());
  for (std::size_t k = 0; k < onto.starts.size(); ++k) {
    const auto length = static_cast<double>((onto.ends[k] - onto.starts[k]).count());
    values.push_back(stretches.over(onto, k, options.resample == Resample::hold) *
                     (options.resample == Resample::sum ? length : 1));
  }
  return values;
}

HEADRACE_INLINE std::string time_text(std::chrono::sys_seconds time, bool zoned) {
  const std::chrono::sys_days day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date{day};
  const std::chrono::hh_mm_ss clock{time - day};
  return fmt::format(
      "{:04}-{:02}-{:02}T{:02}:{:02}{}{}", static_cast<int>(date.year()),
      static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), clock.hours().count(),
      clock.minutes().count(),
      clock.seconds().count() == 0 ? "" : fmt::format(":{:02}", clock.seconds().count()),
      zoned ? "Z" : "");
}

}  // namespace headrace::io

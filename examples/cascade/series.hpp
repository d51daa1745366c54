/// Reads a case's prices and inflows as they were published, and puts them on one timeline.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/io.hpp>

#include "../common/files.hpp"

namespace cascade {

struct SeriesChoices {
  /// The options for the file of "price", or of a dam's inflow. By default, the folder's.
  std::function<hr::io::ReadOptions(const std::string&)> options{};
  hr::io::Fill fill = hr::io::Fill::refuse;
  double step = 0;  ///< in hours. Zero leaves it to the series
};

/// A series with its file, and the unit that it has there.
struct Published {
  hr::io::Sheet sheet;
  hr::io::Series series;
  std::string unit;
};

/// By its name. In a file that is `its_own`, it may also be the only column of its kind.
inline Published read_series(const std::filesystem::path& file, const hr::io::ReadOptions& options,
                             const hr::io::Column& wanted, bool its_own) {
  const hr::io::Sheet sheet = hr::io::read_csv(file, options);
  const hr::io::Column& column =
      its_own ? example::likely_column(sheet, wanted) : sheet.columns()[sheet.find(wanted.name)];
  hr::io::Series series = sheet.series({wanted.name, wanted.unit, column.position});
  return {sheet, std::move(series), column.unit};
}

inline std::chrono::seconds first_step(const hr::io::Periods& periods) {
  return periods.ends[0] - periods.starts[0];
}

/// The plan lasts as long as the shortest series. Its steps are those of the finest, but no shorter
/// than an hour unless all the series are.
inline hr::io::Periods steps_of(const std::vector<Published>& all, double hours) {
  using namespace std::chrono_literals;
  const auto least = [&](auto measure) -> const hr::io::Periods& {
    return std::min_element(all.begin(), all.end(),
                            [&](const Published& a, const Published& b) {
                              return measure(a.series.periods) < measure(b.series.periods);
                            })
        ->series.periods;
  };
  const hr::io::Periods& shortest =
      least([](const auto& of) { return of.ends.back() - of.starts[0]; });
  const hr::io::Periods& finest = least(first_step);
  const std::chrono::seconds coarsest =
      first_step(least([](const auto& of) { return -first_step(of); }));
  const std::chrono::seconds length = shortest.ends.back() - shortest.starts[0];
  if (!(hours == 0 || (hours * 3600 >= 1 && hours * 3600 <= static_cast<double>(length.count()))))
    throw hr::Error{
        fmt::format("--step is {}. Give hours, up to the length of {}.", hours, shortest.source)};
  const std::chrono::seconds step =
      hours > 0 ? std::chrono::seconds{std::llround(hours * 3600)}
                : std::max(first_step(finest), std::min<std::chrono::seconds>(coarsest, 1h));
  hr::io::Periods steps{.zoned = shortest.zoned, .source = shortest.source};
  if (hours == 0 && step > 12h) {
    // Days and months differ in length, so they are the series' own. A missing row is a step too.
    steps.starts = finest.starts;
    steps.starts.insert(steps.starts.end(), finest.ends.begin(), finest.ends.end());
    steps.starts.push_back(shortest.starts[0]);
    std::erase_if(steps.starts, [&](auto time) {
      return time < shortest.starts[0] || time >= shortest.ends.back();
    });
    std::sort(steps.starts.begin(), steps.starts.end());
    steps.starts.erase(std::unique(steps.starts.begin(), steps.starts.end()), steps.starts.end());
  } else {
    for (auto time = shortest.starts[0]; time < shortest.ends.back(); time += step)
      steps.starts.push_back(time);
  }
  steps.ends.assign(steps.starts.begin() + 1, steps.starts.end());
  steps.ends.push_back(shortest.ends.back());
  return steps;
}

/// What each step is called. Times that a sheet has in ISO form for just these steps stay as they
/// are.
inline std::vector<std::string> labels_of(const hr::io::Periods& steps,
                                          const hr::io::Sheet& sheet) {
  if (sheet.has("time")) {
    const std::vector<std::string> given = sheet.text("time");
    if (given[0].size() >= 16 && given[0][4] == '-' && given[0][10] == 'T' &&
        sheet.times("time") == steps.starts)
      return given;
  }
  std::vector<std::string> all;
  all.reserve(steps.starts.size());
  for (const std::chrono::sys_seconds start : steps.starts)
    all.push_back(hr::io::time_text(start, steps.zoned));
  return all;
}

}  // namespace cascade

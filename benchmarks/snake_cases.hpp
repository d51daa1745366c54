/// The Snake dams over any number of days, and a river of many copies of them.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "../examples/cascade/plan.hpp"

namespace bench {

class SnakeCases {
 public:
  /// The day of the year on which the Snake week begins, which is 3 May.
  static constexpr int first_day = 122;

  /// With `data`, the inflows are those recorded in 2005 and the prices California's of 2021.
  /// Without it they are synthetic: the week of the case in `shipped`, varied by day and season.
  SnakeCases(const std::optional<std::filesystem::path>& data, const std::filesystem::path& shipped)
      : week_{cascade::read_case({data ? *data / "snake_week" : shipped})} {
    data ? read_year(*data / "series") : invent_year();
  }

  /// Hourly steps from day `first` of the year, which goes round. Each further copy of the dams
  /// lies below the one before it, and its Dworshak is a tributary.
  [[nodiscard]] cascade::Case make(int days, int copies = 1, int first = first_day) const {
    const int steps = hours_a_day * days;
    const auto part = [&](const std::vector<double>& year) {
      std::vector<double> values(steps);
      for (int t = 0; t < steps; ++t) values[t] = year[(hours_a_day * first + t) % hours_a_year];
      return values;
    };
    cascade::Case made{hr::Timeline{steps, std::chrono::hours{1}}, {}, part(price_), {}, {}};
    const int count = static_cast<int>(week_.dams.size());
    for (int copy = 0; copy < copies; ++copy) {
      for (int i = 0; i < count; ++i) {
        cascade::Dam& dam = made.dams.emplace_back(week_.dams[i]);
        dam.units.reset();
        if (copy > 0) dam.name += fmt::format("_{}", copy);
        dam.inflow = copy == 0 || i == 0 ? part(inflows_[i]) : std::vector<double>(steps);
        if (dam.downstream >= 0) {
          dam.downstream += copy * count;
        } else if (copy + 1 < copies) {
          dam.downstream = (copy + 1) * count + 1;
        }
      }
    }
    return made;
  }

 private:
  static constexpr int hours_a_day = 24;
  static constexpr int days_a_year = 365;
  static constexpr int hours_a_year = hours_a_day * days_a_year;

  void read_year(const std::filesystem::path& series) {
    constexpr int years_before = 5;  // the record starts in 2000, and has no leap days
    const hr::io::Folder folder{series};
    price_ = folder.read("np15_day_ahead_2021.csv").numbers({"price", "/MWh"});
    const hr::io::Sheet record = folder.read("snake_inflow_daily.csv");
    for (const cascade::Dam& dam : week_.dams) {
      const std::vector<double> daily = record.numbers({dam.name, "cfs"});
      std::vector<double>& hourly = inflows_.emplace_back(hours_a_year);
      for (int t = 0; t < hours_a_year; ++t)
        hourly[t] = daily[years_before * days_a_year + t / hours_a_day];
    }
  }

  void invent_year() {
    const auto varied = [](const std::vector<double>& week, double by_season, double by_day) {
      std::vector<double> year(hours_a_year);
      for (int t = 0; t < hours_a_year; ++t) {
        const int day = t / hours_a_day - first_day;
        const double season = std::cos(2 * std::numbers::pi * day / days_a_year) - 1;
        year[t] = week[t % week.size()] * (1 + by_season * season + by_day * std::sin(day));
      }
      return year;
    };
    price_ = varied(week_.price, -0.2, 0.1);
    for (const cascade::Dam& dam : week_.dams) inflows_.push_back(varied(dam.inflow, 0.25, 0.05));
  }

  cascade::Case week_;
  std::vector<double> price_;
  std::vector<std::vector<double>> inflows_;
};

}  // namespace bench

/// Reads a case folder: plants.csv, inflow.csv, price.csv, two tables for each plant, and perhaps
/// units.csv.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "series.hpp"

namespace cascade {

/// A plant's like units.
struct UnitGroup {
  int count;
  double start_cost;
  int initially_on;
  hr::Curve<hr::Nonconvex> efficiency;
};

/// In ft, acre-ft, cfs and MW, whatever the files were in.
struct Dam {
  std::string name;
  int downstream;  ///< an index into the dams, or -1
  double capacity;
  double turbine_capacity;
  double efficiency;
  double min_pool;
  double max_pool;
  double initial_pool;
  double min_outflow;
  double ramp;  ///< for each hour
  hr::Curve<hr::Nonconvex> pool;
  hr::Curve<hr::Nonconvex> tailwater;
  std::vector<double> inflow;
  double travel_time = 0;  ///< to the next dam, in hours
  std::optional<UnitGroup> units{};
};

struct Case {
  hr::Timeline timeline;
  std::vector<std::string> times;
  std::vector<double> price;
  std::string currency;
  std::vector<Dam> dams;
  std::vector<std::string> warnings{};
  std::chrono::sys_seconds start{};

  [[nodiscard]] bool has_units() const {
    return std::any_of(dams.begin(), dams.end(),
                       [](const Dam& dam) { return dam.units.has_value(); });
  }
};

/// The index of the dam that a row of plants.csv flows into.
inline int find_downstream(const hr::io::Sheet& plants, int row,
                           const std::vector<std::string>& names, const std::string& wanted) {
  if (wanted.empty()) return -1;
  const auto found = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
    return hr::io::same_name(name, wanted);
  });
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw hr::Error{
      fmt::format("{}: downstream is '{}', but no plant has that name. Correct it, or leave it "
                  "empty for the last plant.",
                  plants.place(row), wanted)};
}

/// A column that cannot be negative. A gap, if it is allowed, is zero.
inline std::vector<double> limits(const hr::io::Sheet& plants, const hr::io::Column& column,
                                  hr::io::Gaps gaps = hr::io::Gaps::refuse) {
  std::vector<double> values = plants.numbers(column, gaps);
  for (int row = 0; row < std::ssize(values); ++row) {
    if (std::isnan(values[row])) values[row] = 0;
    if (values[row] >= 0) continue;
    throw hr::Error{
        fmt::format("{}: {} is negative. Give zero or more.", plants.place(row), column.name)};
  }
  return values;
}

inline std::vector<Dam> read_dams(const hr::io::Folder& folder) {
  // A market's file may call its key `name` too.
  hr::io::Folder unkeyed = folder;
  std::erase_if(unkeyed.options.where,
                [](const hr::io::Key& key) { return hr::io::same_name(key.column, "name"); });
  const hr::io::Sheet plants = unkeyed.read("plants.csv");
  const std::vector<std::string> names = plants.text("name");
  const std::vector<std::string> downstream = plants.text("downstream");
  const std::vector<double> capacity = limits(plants, {"capacity", "MW"});
  const std::vector<double> turbine_capacity = limits(plants, {"turbine_capacity", "cfs"});
  const std::vector<double> efficiency = limits(plants, {"efficiency", "-"});
  const std::vector<double> min_pool = plants.numbers({"min_pool", "ft"});
  const std::vector<double> max_pool = plants.numbers({"max_pool", "ft"});
  const std::vector<double> initial_pool = plants.numbers({"initial_pool", "ft"});
  const std::vector<double> min_outflow = limits(plants, {"min_outflow", "cfs"});
  const std::vector<double> ramp = limits(plants, {"ramp", "cfs"});
  const std::vector<double> travel_time =
      plants.has("travel_time") ? limits(plants, {"travel_time", "h"}, hr::io::Gaps::allow)
                                : std::vector<double>(names.size());

  std::vector<Dam> dams;
  for (int i = 0; i < std::ssize(names); ++i) {
    if (names[i].empty()) throw hr::Error{plants.place(i) + ": name is empty. Give the plant one."};
    const hr::io::Sheet storage = folder.read(names[i] + "_elevation_storage.csv");
    const hr::io::Sheet tailwater = folder.read(names[i] + "_tailwater.csv");
    dams.push_back(
        {names[i],
         find_downstream(plants, i, names, downstream[i]),
         capacity[i],
         turbine_capacity[i],
         efficiency[i],
         min_pool[i],
         max_pool[i],
         initial_pool[i],
         min_outflow[i],
         ramp[i],
         storage.curve<hr::Nonconvex>({"storage", "acre-ft"}, {"elevation", "ft"}),
         tailwater.curve<hr::Nonconvex>({"outflow", "cfs"}, {"tailwater", "ft"}, hr::Beyond::clamp),
         {},
         travel_time[i]});
  }
  return dams;
}

/// A column of units.csv that counts units.
inline std::vector<int> counts(const hr::io::Sheet& units, const std::string& column) {
  std::vector<int> all;
  for (const double value : limits(units, {column})) {
    if (value != std::floor(value) || value > 1000)
      throw hr::Error{fmt::format("{}: {} is {}. Give a whole number of units, up to 1000.",
                                  units.place(static_cast<int>(all.size())), column, value)};
    all.push_back(static_cast<int>(value));
  }
  return all;
}

inline void read_units(const hr::io::Folder& folder, Case& input) {
  const hr::io::Sheet units = folder.read("units.csv");
  const std::vector<std::string> plants = units.text("plant");
  const std::vector<int> count = counts(units, "count");
  const std::vector<double> start_cost = limits(units, {"start_cost"});
  const std::vector<int> initially_on = counts(units, "initially_on");
  const std::string currency = hr::io::currency(units.columns()[units.find("start_cost")].unit);
  if (!currency.empty() && !input.currency.empty() && currency != input.currency)
    input.warnings.push_back(fmt::format(
        "{0}: start_cost is in {1}, but the price is in {2}. One {1} is taken as one {2}.",
        units.source(), currency, input.currency));
  for (int row = 0; row < std::ssize(plants); ++row) {
    const auto dam = std::find_if(input.dams.begin(), input.dams.end(), [&](const Dam& each) {
      return hr::io::same_name(each.name, plants[row]);
    });
    if (dam == input.dams.end() || dam->units) {
      throw hr::Error{
          fmt::format("{}: {} '{}'. Give one row for each plant that has units.", units.place(row),
                      dam == input.dams.end() ? "no plant is called" : "an earlier row is also for",
                      plants[row])};
    }
    const hr::io::Sheet efficiency = folder.read(dam->name + "_efficiency.csv");
    dam->units = {count[row], start_cost[row], initially_on[row],
                  efficiency.curve<hr::Nonconvex>({"flow", "cfs"}, {"efficiency", "-"})};
  }
}

/// Each dam's inflow is in a file of its own or in the common one, and the price is last.
inline std::vector<Published> read_all_series(const hr::io::Folder& folder,
                                              const std::vector<Dam>& dams,
                                              const SeriesChoices& choices) {
  const auto options = [&](const std::string& name) {
    return choices.options ? choices.options(name) : folder.options;
  };
  std::vector<Published> all;
  for (const Dam& dam : dams) {
    const std::filesystem::path own = example::file_called(folder.path, dam.name + "_inflow");
    const bool apart = std::filesystem::exists(own);
    all.push_back(read_series(apart ? own : example::file_called(folder.path, "inflow"),
                              options(dam.name), {dam.name, "cfs"}, apart || dams.size() == 1));
  }
  all.push_back(read_series(example::file_called(folder.path, "price"), options("price"),
                            {"price", "/MWh"}, true));
  return all;
}

inline Case read_case(const hr::io::Folder& folder, const SeriesChoices& choices = {}) {
  if (!std::filesystem::is_directory(folder.path))
    throw hr::Error{fmt::format("{} cannot be read, as there is no such folder. Check the path.",
                                (folder.path / "inflow.csv").string())};
  std::vector<Dam> dams = read_dams(folder);
  const std::vector<Published> all = read_all_series(folder, dams, choices);
  const hr::io::Periods steps = steps_of(all, choices.step);
  const auto aligned = [&](const Published& each) {
    return hr::io::align(each.series, steps, {.fill = choices.fill});
  };
  for (std::size_t i = 0; i < dams.size(); ++i) dams[i].inflow = aligned(all[i]);
  Case input{steps.timeline(),    labels_of(steps, all[0].sheet),
             aligned(all.back()), hr::io::currency(all.back().unit),
             std::move(dams),     {},
             steps.starts[0]};
  for (const Published& each : all) {
    const hr::io::Periods& own = each.series.periods;
    if (own.ends[0] > steps.starts[0] && own.starts.back() < steps.ends.back()) continue;
    input.warnings.push_back(fmt::format("{} has more times than {}. The plan is from {} to {}.",
                                         own.source, steps.source,
                                         hr::io::time_text(steps.starts[0], steps.zoned),
                                         hr::io::time_text(steps.ends.back(), steps.zoned)));
    break;
  }
  if (std::filesystem::exists(folder.path / "units.csv")) read_units(folder, input);
  return input;
}

}  // namespace cascade

/// Reads a folder of dams.csv, inflow_traces.csv and price.csv into a robust problem.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <headrace/inflow/karhunen_loeve.hpp>
#include <headrace/io.hpp>
#include <headrace/robust/pool_routing.hpp>
#include <headrace/robust/problem.hpp>

#include "../common/files.hpp"

namespace robust_cascade {

/// In kcfs, thousands of second-foot days (ksfd) and ft, for steps of an hour. Pools start half
/// full.
inline hr::robust::PoolRouting read_river(const hr::io::Folder& folder) {
  const hr::io::Sheet sheet = folder.read("dams.csv");
  const std::vector<std::string> names = sheet.text("name");
  const std::vector<std::string> below = sheet.text("downstream");
  hr::robust::PoolRouting river{.price = folder.read("price.csv").numbers({"price", "/MWh"}),
                                .step = 1.0 / 24,
                                .factor = 0.075};
  for (int i = 0; i < std::ssize(names); ++i) {
    const auto found = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
      return hr::io::same_name(name, below[i]);
    });
    if (found == names.end() && !below[i].empty())
      throw hr::Error{
          fmt::format("{}: no dam is called '{}'. Correct downstream, or leave it empty.",
                      sheet.place(i), below[i])};
    const auto number = [&](const char* column, const char* unit) {
      return sheet.numbers({column, unit})[i];
    };
    river.dams.push_back({names[i],
                          found == names.end() ? -1 : static_cast<int>(found - names.begin()),
                          number("tributary", "-"), number("c1", "ft/ksfd"), number("c2", "ft"),
                          number("max_storage", "ksfd"), number("max_storage", "ksfd") / 2,
                          number("max_turbine", "kcfs"), number("min_outflow", "kcfs"),
                          number("max_turbine_change", "kcfs")});
  }
  return river;
}

/// Every column but `hour` is a trace. Or else each `run` is, as in an RDF file.
inline std::vector<std::vector<double>> read_traces(const hr::io::Folder& folder) {
  const hr::io::Sheet sheet =
      hr::io::read_csv(example::file_called(folder.path, "inflow_traces"), folder.options);
  if (sheet.has("run")) {
    const hr::Timeline steps = sheet.where("run", sheet.keys("run")[0]).timeline("time");
    if (steps.hours(0) != 1 || steps.size() != folder.read("price.csv").rows())
      throw hr::Error{sheet.source() +
                      ": its steps are not the hours of price.csv. Give one for each."};
    return sheet.traces(
        {"inflow", "kcfs", example::likely_column(sheet, {"inflow", "kcfs"}).position});
  }
  if (sheet.numbers({"hour"}) != folder.read("price.csv").numbers({"hour"})) {
    throw hr::Error{sheet.source() +
                    ": its hours are not those of price.csv. Give both files the same ones."};
  }
  std::vector<std::vector<double>> traces;
  for (const hr::io::Column& column : sheet.columns()) {
    if (!column.name.empty() && !hr::io::same_name(column.name, "hour") &&
        sheet.has_numbers(column))
      traces.push_back(sheet.numbers({column.name, "kcfs", column.position}));
  }
  return traces;
}

/// Three terms of inflow, and the paper's decision maker: a rise from 180,000 to 360,000 is worth
/// as much as one from 360,000 to 720,000.
inline hr::robust::Problem make_problem(const hr::robust::PoolRouting& river,
                                        const std::vector<std::vector<double>>& traces,
                                        bool logarithmic = false, hr::Threads threads = {}) {
  const double c = hr::robust::calibrate({180'000, 360'000}, {360'000, 720'000});
  return {river,
          hr::inflow::KarhunenLoeve{traces,
                                    {.terms = 3, .logarithmic = logarithmic, .step = river.step}},
          {.utility = hr::robust::Utility::exponential(c), .executor = threads}};
}

}  // namespace robust_cascade

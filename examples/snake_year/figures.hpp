/// The figures of a trained year: storage, water values and the bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include <headrace/report.hpp>

#include "year.hpp"

namespace snake_year {

inline std::vector<double> counted_from_1(std::size_t count) {
  std::vector<double> all(count);
  std::iota(all.begin(), all.end(), 1);
  return all;
}

/// The mean of what a week left of each state.
inline std::vector<double> mean_state(const hr::sddp::Planner& planner,
                                      const hr::sddp::PolicySimulation& run, int week) {
  std::vector<double> state;
  for (const std::string& name : planner.state_names()) {
    const std::vector<double>& left = run.states.at(name)[week];
    state.push_back(std::inner_product(left.begin(), left.end(), run.weights.begin(), 0.0));
  }
  return state;
}

/// One dam's water value across its storage, with the others at their means.
inline hr::report::Points water_value_curve(const hr::sddp::Planner& planner,
                                            std::vector<double> state, std::size_t dam,
                                            hr::Interval storage, int week) {
  constexpr int points = 60;
  hr::report::Points curve{fmt::format("week {}", week + 1)};
  for (int k = 0; k <= points; ++k) {
    curve.x.push_back(state[dam] = storage.lower + storage.width() * k / points);
    curve.y.push_back(planner.water_values(week, state)[dam]);
  }
  return curve;
}

inline void add_figures(hr::report::FigurePage& page, const Year& year,
                        const hr::sddp::Planner& planner, const hr::sddp::PolicySimulation& run,
                        const std::string& currency) {
  for (std::size_t i = 0; i < year.dams.size(); ++i) {
    const cascade::Dam& dam = year.dams[i];
    page.add(fmt::format("Storage in {} drawn years", run.weights.size()),
             {.title = dam.name,
              .note = "acre-ft, by week",
              .fan = {counted_from_1(weeks), run.states.at(dam.name + ".storage")}});
    hr::report::Figure values{dam.name, currency + " per acre-ft, by storage"};
    const hr::Interval storage = dam.pool.where({dam.min_pool, dam.max_pool}).at(0);
    for (const int week : {7, 19, 31, 43})
      values.lines.push_back(
          water_value_curve(planner, mean_state(planner, run, week), i, storage, week));
    page.add("Water values", values);
  }
  const std::vector<double> bounds = planner.bounds();
  hr::report::Points all{"", counted_from_1(bounds.size()), bounds};
  page.add("Training", {"Bound", currency + ", by iteration", {all}});
  const auto early = std::ssize(bounds) / 4;
  all.x.erase(all.x.begin(), all.x.begin() + early);
  all.y.erase(all.y.begin(), all.y.begin() + early);
  page.add("Training", {"Bound after the first quarter", currency + ", by iteration", {all}});
}

}  // namespace snake_year

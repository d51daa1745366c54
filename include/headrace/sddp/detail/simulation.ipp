/// The definitions of `sddp/simulation.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/sddp/simulation.hpp>

namespace headrace::sddp {

HEADRACE_INLINE std::vector<Scenario> recorded_scenarios(const inflow::History& history, int stages,
                                                         int first_season) {
  history.check();
  if (stages < 1 || first_season < 0)
    headrace::detail::fail(
        "history: {} stages from season {}. Give one or more, from season 0 or later.", stages,
        first_season);
  std::vector<Scenario> all;
  for (int first = (first_season + history.seasons - history.first_season) % history.seasons;
       first + stages <= std::ssize(history.values[0]); first += history.seasons) {
    Scenario year{std::vector<std::vector<double>>(stages)};
    bool gap = false;
    for (const std::vector<double>& site : history.values) {
      for (int t = 0; t < stages; ++t)
        gap = std::isnan(year.values[t].emplace_back(site[first + t])) || gap;
    }
    if (!gap) all.push_back(std::move(year));
  }
  if (all.empty())
    headrace::detail::fail(
        "history: it has no {} values in a row from season {} without a gap. Give a longer record.",
        stages, first_season);
  return all;
}

HEADRACE_INLINE Scenario scenario_of(const std::vector<inflow::Path>& paths) {
  Scenario scenario{std::vector<std::vector<double>>(paths.empty() ? 0 : paths[0].raw.size())};
  for (const inflow::Path& path : paths) {
    if (path.raw.size() != scenario.values.size())
      headrace::detail::fail(
          "scenario: one path has {} stages, and the first {}. Give them equal lengths.",
          path.raw.size(), scenario.values.size());
    for (std::size_t t = 0; t < path.raw.size(); ++t) scenario.values[t].push_back(path.raw[t]);
  }
  return scenario;
}

HEADRACE_INLINE double PolicySimulation::mean_of(const std::string& name, int stage) const {
  const auto found = records.find(name);
  if (found == records.end() || stage < 0 || std::cmp_greater_equal(stage, found->second.size()) ||
      std::isnan(std::accumulate(found->second[stage].begin(), found->second[stage].end(), 0.0))) {
    headrace::detail::fail(
        "stage {} recorded nothing called '{}' in some scenario. Call record() in it, for every "
        "Markov state. A dual needs a solver that gives one.",
        stage, name);
  }
  double sum = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) sum += weights[k] * found->second[stage][k];
  return sum;
}

namespace detail {

HEADRACE_INLINE double margin_of(const std::vector<double>& sample, double mean) {
  const auto n = static_cast<double>(sample.size());
  double squares = 0;
  for (const double value : sample) squares += (value - mean) * (value - mean);
  return n > 1 ? headrace::detail::deviations_95 * std::sqrt(squares / (n - 1) / n) : infinity;
}

}  // namespace detail

}  // namespace headrace::sddp

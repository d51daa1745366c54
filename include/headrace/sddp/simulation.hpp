/// What a trained policy does over many scenarios.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <headrace/inflow/non_negativity.hpp>

namespace headrace::sddp {

struct SimulationOptions {
  int scenarios = 1000;  ///< if the tree has no more paths than this, each is run once
  std::uint64_t seed = 0;
};

struct PolicySimulation {
  double mean = 0;    ///< of the discounted objective, with the price of any slack
  double margin = 0;  ///< half the width of its 95% confidence interval. Zero if every path was run
  std::vector<double> objectives{};             ///< for each scenario
  std::vector<double> weights{};                ///< their probabilities
  std::vector<inflow::InflowReport> inflows{};  ///< for each site

  /// For each name that stages recorded, a value for each stage and scenario. NaN where a stage did
  /// not.
  std::map<std::string, std::vector<std::vector<double>>> records{};

  /// The mean of a record at a stage.
  [[nodiscard]] double mean_of(const std::string& name, int stage) const {
    const auto found = records.find(name);
    if (found == records.end() || stage < 0 ||
        std::cmp_greater_equal(stage, found->second.size()) ||
        std::isnan(found->second[stage][0])) {
      headrace::detail::fail("stage {} recorded nothing called '{}'. Call record() in it.", stage,
                             name);
    }
    double sum = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) sum += weights[k] * found->second[stage][k];
    return sum;
  }
};

namespace detail {

/// Half the width of the 95% confidence interval of a sample's mean.
[[nodiscard]] inline double margin_of(const std::vector<double>& sample, double mean) {
  const auto n = static_cast<double>(sample.size());
  double squares = 0;
  for (const double value : sample) squares += (value - mean) * (value - mean);
  return n > 1 ? 1.96 * std::sqrt(squares / (n - 1) / n) : infinity;
}

}  // namespace detail
}  // namespace headrace::sddp

/// What a trained policy does over many scenarios.
#pragma once

#include <cstdint>
#include <map>
#include <string>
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
  double inflow_cost = 0;  ///< the mean discounted price of the water that was bought

  /// The mean of a record at a stage.
  [[nodiscard]] double mean_of(const std::string& name, int stage) const;
};

namespace detail {

/// Half the width of the 95% confidence interval of a sample's mean.
[[nodiscard]] double margin_of(const std::vector<double>& sample, double mean);

}  // namespace detail
}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/simulation.ipp>
#endif

/// The definitions of `sddp/simulation.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/sddp/simulation.hpp>

namespace headrace::sddp {

HEADRACE_INLINE double PolicySimulation::mean_of(const std::string& name, int stage) const {
  const auto found = records.find(name);
  if (found == records.end() || stage < 0 || std::cmp_greater_equal(stage, found->second.size()) ||
      std::isnan(found->second[stage][0])) {
    headrace::detail::fail("stage {} recorded nothing called '{}'. Call record() in it.", stage,
                           name);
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

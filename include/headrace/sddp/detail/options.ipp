/// The definitions of `sddp/options.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/sddp/options.hpp>

namespace headrace::sddp {

HEADRACE_INLINE std::vector<double> Risk::weights(const std::vector<double>& costs,
                                                  std::vector<double> probabilities) const {
  std::vector<std::size_t> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return costs[a] != costs[b] ? costs[a] > costs[b] : a < b;
  });
  double left = lambda;
  for (const std::size_t k : order) {
    const double extra = (std::min)(left, lambda * probabilities[k] / alpha);
    left -= extra;
    probabilities[k] = (1 - lambda) * probabilities[k] + extra;
  }
  return probabilities;
}

}  // namespace headrace::sddp

/// The definitions of `sddp/options.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/sddp/options.hpp>

namespace headrace::sddp {

HEADRACE_INLINE std::vector<double> Risk::weights(const std::vector<double>& costs,
                                                  std::vector<double> probabilities) const {
  using headrace::detail::fail;
  if (!(lambda >= 0 && lambda <= 1 && alpha > 0 && alpha <= 1))
    fail("sddp: the risk has lambda {} and alpha {}. Give shares up to 1, and an alpha above 0.",
         lambda, alpha);
  if (costs.size() != probabilities.size())
    fail("risk: {} cost(s) and {} probabilities. Give one of each for each outcome.", costs.size(),
         probabilities.size());
  for (std::size_t k = 0; k < costs.size(); ++k) {
    if (std::isnan(costs[k])) fail("risk: cost {} is NaN. Give a number.", k);
  }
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

/// The definitions of `core/detail/sorted.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/core/interval.hpp>

namespace headrace::detail {

HEADRACE_INLINE std::vector<double> distinct(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto same = [](double a, double b) { return b - a <= rounding_slack({a, b}); };
  values.erase(std::unique(values.begin(), values.end(), same), values.end());
  return values;
}

HEADRACE_INLINE std::vector<double> merged(std::vector<double> a, const std::vector<double>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return distinct(std::move(a));
}

HEADRACE_INLINE std::vector<int> order_of(const std::vector<int>& keys) {
  const auto count = static_cast<double>(keys.size());
  std::vector<double> ranks(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k) ranks[k] = keys[k] * count + static_cast<double>(k);
  std::sort(ranks.begin(), ranks.end());
  std::vector<int> order(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k)
    order[k] = static_cast<int>(std::fmod(ranks[k], count));
  return order;
}

}  // namespace headrace::detail

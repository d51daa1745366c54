/// The definitions of `core/detail/sorted.hpp`.
#pragma once

#include <algorithm>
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

}  // namespace headrace::detail

/// The definitions of `core/detail/checks.hpp`.
#pragma once

#include <cmath>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/checks.hpp>
#include <headrace/core/detail/inline.hpp>
#include <headrace/core/error.hpp>

namespace headrace::detail {

HEADRACE_INLINE void check_finite(std::string_view name, int step, double value) {
  if (std::isfinite(value)) return;
  fail("{}[{}]: the value at step {} is {}. Give a finite number.", name, step, step,
       std::isnan(value) ? "NaN" : "infinite");
}

HEADRACE_INLINE void check_series(std::string_view name, const std::vector<double>& values,
                                  int steps) {
  if (std::cmp_not_equal(values.size(), steps)) {
    fail("{}: {} values for {} steps. Give one for each step.", name, values.size(), steps);
  }
  for (int t = 0; t < steps; ++t) check_finite(name, t, values[t]);
}

HEADRACE_INLINE void check_within(std::string_view name, std::string_view what, double value,
                                  Interval domain) {
  if (!std::isfinite(value)) fail("{}: {} is {}. Give a finite number.", name, what, value);
  if (nearly_contains(domain, value)) return;
  fail(
      "{}: {} is {}, outside the table ({} to {}). Stay within it, add rows, or set Beyond::clamp "
      "or Beyond::extend.",
      name, what, show(value), show(domain.lower), show(domain.upper));
}

}  // namespace headrace::detail

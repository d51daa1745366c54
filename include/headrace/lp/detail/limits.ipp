/// The definitions of `lp/limits.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/limits.hpp>

namespace headrace::lp {

HEADRACE_INLINE void check_limits(const Limits& limits) {
  using headrace::detail::fail;
  if (!(limits.seconds >= 0)) {
    fail("limits: seconds is {}. Give zero or more, or hr::infinity.", limits.seconds);
  }
  if (limits.iterations < 0) {
    fail("limits: iterations is {}. Give zero or more, or leave it out.", limits.iterations);
  }
  if (!(limits.gap >= 0 && limits.gap <= 1)) {
    fail("limits: gap is {}. Give a fraction from 0 to 1.", limits.gap);
  }
}

HEADRACE_INLINE bool has_open_integer(const ProblemView& view) {
  constexpr double most_values = 1e6;
  return std::any_of(view.integers.begin(), view.integers.end(), [&](int j) {
    return view.column_upper[j] - view.column_lower[j] > most_values;
  });
}

HEADRACE_INLINE int iteration_budget(const Limits& limits, const ProblemView& view) {
  constexpr std::int64_t least_iterations = 100'000;
  constexpr std::int64_t iterations_each = 100;  // for each row and column
  constexpr std::int64_t open_integer_nodes = 5'000;
  constexpr std::int64_t most = (std::numeric_limits<int>::max)();
  std::int64_t budget = limits.iterations;
  if (budget == Limits::automatic) {
    if (view.integers.empty())
      budget = least_iterations + iterations_each * (std::int64_t{view.rows()} + view.columns());
    if (has_open_integer(view)) budget = open_integer_nodes;
  }
  return static_cast<int>((std::min)(budget, most));
}

HEADRACE_INLINE double time_budget(const Limits& limits, const ProblemView& view) {
  constexpr double open_integer_seconds = 60;
  const bool unlimited = std::isinf(limits.seconds) && limits.iterations == Limits::automatic;
  return unlimited && has_open_integer(view) ? open_integer_seconds : limits.seconds;
}

}  // namespace headrace::lp

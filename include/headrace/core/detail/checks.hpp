/// Checks of the numbers that users give, with the errors that they raise.
#pragma once

#include <string_view>
#include <vector>

#include <headrace/core/interval.hpp>

namespace headrace::detail {

/// Throws unless a series has a finite value at a step.
void check_finite(std::string_view name, int step, double value);

/// Throws unless there is a finite value for each of `steps`.
void check_series(std::string_view name, const std::vector<double>& values, int steps);

/// Throws unless `value` is a number within `domain`. `what` says whose value it is.
void check_within(std::string_view name, std::string_view what, double value, Interval domain);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/checks.ipp>
#endif

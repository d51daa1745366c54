/// Rising lists of numbers, in which those that differ by rounding alone count as one.
#pragma once

#include <vector>

namespace headrace::detail {

/// The numbers in rising order, without those that differ by rounding alone.
[[nodiscard]] std::vector<double> distinct(std::vector<double> values);

/// The numbers of both lists, in rising order.
[[nodiscard]] std::vector<double> merged(std::vector<double> a, const std::vector<double>& b);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/sorted.ipp>
#endif

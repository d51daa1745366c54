/// Lists in rising order.
#pragma once

#include <vector>

namespace headrace::detail {

/// The numbers in rising order, without those that differ by rounding alone.
[[nodiscard]] std::vector<double> distinct(std::vector<double> values);

/// The numbers of both lists, in rising order.
[[nodiscard]] std::vector<double> merged(std::vector<double> a, const std::vector<double>& b);

/// The places of keys from zero up, in the order in which those rise. Equal keys keep their order.
/// Each `std::sort` of its own would be compiled again in every header-only file.
[[nodiscard]] std::vector<int> order_of(const std::vector<int>& keys);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/sorted.ipp>
#endif

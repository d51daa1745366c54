/// The standard normal distribution, from Boost.Math and so the same with any standard library.
#pragma once

#include <boost/math/special_functions/erf.hpp>
#include <numbers>

namespace headrace::detail {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// For a share strictly between 0 and 1.
[[nodiscard]] inline double normal_quantile(double share) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * share, InDoubles{});
}

}  // namespace headrace::detail

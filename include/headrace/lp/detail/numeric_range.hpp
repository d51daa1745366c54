/// The sizes of the numbers that solvers are given.
#pragma once

namespace headrace::lp::detail {

/// After scaling, a smaller coefficient is dropped.
inline constexpr double least_entry = 1e-9;

/// After scaling, a larger coefficient is refused.
inline constexpr double most_entry = 1e8;

/// After scaling, a larger cost is refused, and so is a bound that forces a larger value.
inline constexpr double most_value = 1e12;

/// After scaling, a bound this far is dropped.
inline constexpr double most_bound = 1e14;

/// The same for both, where bounds could drive an integer beyond the `int` that solvers count in.
inline constexpr double most_beside_open_integer = 1e9;

}  // namespace headrace::lp::detail

/// Checks of the numbers in an object's options.
#pragma once

#include <string_view>

#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>

namespace headrace::hydro::detail {

using headrace::detail::fail;

/// Throws unless `value` lies within `allowed`, which `wanted` puts in words.
inline void check_number(std::string_view object, std::string_view what, double value,
                         Interval allowed, std::string_view wanted) {
  if (!allowed.contains(value)) fail("{}.{} is {}. Give {}.", object, what, value, wanted);
}

inline void check_limit(std::string_view object, std::string_view what, double value) {
  check_number(object, what, value, {0, infinity}, "zero or more");
}

inline constexpr Interval finite{-1e300, 1e300};

}  // namespace headrace::hydro::detail

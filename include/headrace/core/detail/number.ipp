/// The definitions of `core/number.hpp`.
#pragma once

#include <string>
#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/error.hpp>
#include <headrace/core/number.hpp>

namespace headrace::detail {

HEADRACE_INLINE std::string show(double value, std::string_view unit, int digits) {
  return formatted("{:.{}g}{}{}", value + 0.0, digits, unit.empty() ? "" : " ", unit);
}

}  // namespace headrace::detail

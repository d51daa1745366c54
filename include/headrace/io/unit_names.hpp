/// Units by the names that headers give them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <headrace/core/error.hpp>
#include <headrace/core/units.hpp>
#include <headrace/io/options.hpp>

namespace headrace::io {

/// The currency that a price in this unit is in once it is converted, or nothing if it is not
/// named.
[[nodiscard]] std::string currency(std::string_view unit);

/// The factor that turns a value in `from` into one in `to`. None if either is unknown, or they
/// measure different things. `to` may be "/MWh", which takes a price in whole units of any
/// currency.
[[nodiscard]] std::optional<double> conversion(std::string_view from, std::string_view to);

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/unit_names.ipp>
#endif

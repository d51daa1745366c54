/// The definitions of `inflow/non_negativity.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/inflow/non_negativity.hpp>

namespace headrace::inflow {

HEADRACE_INLINE NonNegativity method_named(std::string_view name) {
  std::string all;
  for (const NonNegativity& method : methods) {
    if (method.name == name) return method;
    all += fmt::format("{}{}", all.empty() ? "" : ", ", method.name);
  }
  headrace::detail::fail("There is no method '{}' for negative inflows. Use one of: {}.", name,
                         all);
}

HEADRACE_INLINE void Treatment::check(std::string_view name) const {
  for (const double value : {price, productivity, highest_price}) {
    if (value >= 0 && std::isfinite(value)) continue;
    headrace::detail::fail(
        "{}: its price, productivity or highest_price is {}. Give a finite number, zero or more.",
        name, value);
  }
}

HEADRACE_INLINE std::optional<std::string> Treatment::warning(std::string_view name) const {
  if (!method.has_slack || productivity == 0 || price / productivity > highest_price)
    return std::nullopt;
  return fmt::format(
      "{}: its slack costs {:g} for each MWh that it yields, which is no more than the price of "
      "{:g}. Raise its price above {:g}, or imaginary water may be bought.",
      name, price / productivity, highest_price, highest_price * productivity);
}

HEADRACE_INLINE void InflowReport::add(double weight, const NonNegativity& method, double untouched,
                                       double raw, double bought) {
  constexpr double solver_noise = 1e-9;
  const double after = method.clamps ? (std::max)(0.0, raw) : raw;
  const double noise = solver_noise * (std::abs(raw) + 1);
  const double beyond = bought - (std::max)(0.0, -after);
  bias += weight * (after + bought - untouched);
  clamped += after > raw ? weight : 0;
  slack += bought > noise ? weight : 0;
  imaginary += beyond > noise ? weight * beyond : 0;
}

}  // namespace headrace::inflow

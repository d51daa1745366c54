/// The definitions of `io/unit_names.hpp`.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/io/detail/units.hpp>
#include <headrace/io/unit_names.hpp>

namespace headrace::io {

HEADRACE_INLINE std::string currency(std::string_view unit) {
  return detail::find_money(unit).value_or(detail::Money{}).currency;
}

HEADRACE_INLINE std::optional<double> conversion(std::string_view from, std::string_view to) {
  if (detail::plain_unit(from) == detail::plain_unit(to)) return 1;
  const detail::NamedUnit* source = detail::find_unit(from);
  const detail::NamedUnit* target = detail::find_unit(to);
  if (source != nullptr && target != nullptr) {
    if (source->kind != target->kind) return std::nullopt;
    if (target->kind != "price") return source->size / target->size;
    const std::optional<detail::Money> paid = detail::find_money(from);
    const std::optional<detail::Money> asked = detail::find_money(to);
    if (!paid || !asked ||
        (!asked->currency.empty() &&
         detail::plain_unit(paid->currency) != detail::plain_unit(asked->currency)))
      return std::nullopt;
    return source->size * paid->size / (target->size * asked->size);
  }
  const std::size_t a = from.find('/');
  const std::size_t b = to.find('/');
  if (a == std::string_view::npos || b == std::string_view::npos || a == 0 || b == 0)
    return std::nullopt;
  const std::optional<double> above = conversion(from.substr(0, a), to.substr(0, b));
  const std::optional<double> below = conversion(from.substr(a + 1), to.substr(b + 1));
  return above && below ? std::optional{*above / *below} : std::nullopt;
}

}  // namespace headrace::io

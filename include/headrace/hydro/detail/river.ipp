/// The definitions of `hydro/river.hpp`.
#pragma once

#include <string>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/river.hpp>

namespace headrace::hydro {

HEADRACE_INLINE River::River(Model& model, Units units) : model_{&model}, units_{std::move(units)} {
  constexpr Interval plausible{1e-30, 1e30};
  for (const Unit& unit : {units_.length, units_.area, units_.volume, units_.flow, units_.power}) {
    detail::check_number("units", unit.name, unit.size, plausible, "its size in SI, above zero");
  }
}

HEADRACE_INLINE River::River(Model& model) : River{model, Units{}} {}

HEADRACE_INLINE River::River(const River& other) = default;
HEADRACE_INLINE River::River(River&& other) noexcept = default;
HEADRACE_INLINE River& River::operator=(const River& other) = default;
HEADRACE_INLINE River& River::operator=(River&& other) noexcept = default;
HEADRACE_INLINE River::~River() = default;

HEADRACE_INLINE Link River::inflow_link(const std::string& object, AnySeries local) {
  const Link inflow =
      model_->link(object + ".inflow", {.unit = units_.flow.name, .carry = Carry::mean});
  model_->connect(inflow, local);
  return inflow;
}

HEADRACE_INLINE void River::check_link(const std::string& from, const std::string& to) const {
  if (const auto taken = downstream_.find(from); taken != downstream_.end()) {
    detail::fail(
        "{}.outflow already goes to {}, so it cannot also go to {}. Split water off with a "
        "diversion or a canal.",
        from, taken->second, to);
  }
  std::string path = from + " -> " + to;
  for (std::string at = to; at != from; path += " -> " + at) {
    const auto next = downstream_.find(at);
    if (next == downstream_.end()) return;
    at = next->second;
  }
  detail::fail("{}.outflow would close a loop in the river: {}. Water goes back up only by a pump.",
               from, path);
}

HEADRACE_INLINE void River::keep_link(const std::string& from, const std::string& to) {
  downstream_.emplace(from, to);
}

HEADRACE_INLINE void River::check_name(const std::string& name) const {
  if (name.empty()) detail::fail("An object of the river has no name. Give it one with `.name`.");
  if (names_.contains(name))
    detail::fail("{}: the river has an object of this name. Choose another.", name);
}

HEADRACE_INLINE void River::keep_name(const std::string& name) { names_.insert(name); }

}  // namespace headrace::hydro

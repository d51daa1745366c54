/// The definitions of `robust/detail/any_system.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/detail/any_system.hpp>
#include <headrace/robust/detail/hermite.hpp>

namespace headrace::robust::detail {

HEADRACE_INLINE std::string UncertainSystem::name(int index) const {
  return index < 0 ? "the objective" : layout.requirements[index].name;
}

HEADRACE_INLINE void UncertainSystem::check_controls(std::span<const double> x) const {
  if (x.size() == layout.controls.size() && std::isfinite(dot(x, x))) return;
  fail("robust: {} value(s) for {} control(s). Give a finite one for each.", x.size(),
       layout.controls.size());
}

HEADRACE_INLINE void UncertainSystem::check() {
  if (layout.controls.empty()) fail("robust: the system has no controls. Give one or more.");
  const auto sound = [](Interval bounds) {
    return !bounds.empty() && bounds.lower < infinity && bounds.upper > -infinity;
  };
  for (std::size_t j = 0; j < layout.controls.size(); ++j) {
    if (!sound(layout.controls[j]))
      fail("robust: control {} has the bounds {} to {}. Put the lower one first.", j,
           layout.controls[j].lower, layout.controls[j].upper);
  }
  for (const Requirement& each : layout.requirements) {
    if (!sound(each.bounds))
      fail("{}: its bounds are {} to {}. Put the lower one first.", each.name, each.bounds.lower,
           each.bounds.upper);
    for (const auto& [what, alpha] :
         {std::pair{"alpha", each.alpha}, std::pair{"lower_alpha", each.lower_alpha},
          std::pair{"upper_alpha", each.upper_alpha}}) {
      if (alpha && !(*alpha > 0 && *alpha < 1))
        fail("{}: {} is {}. Give a chance between 0 and 1.", each.name, what, *alpha);
    }
    if (each.scale && !(*each.scale > 0 && std::isfinite(*each.scale)))
      fail("{}: its scale is {}. Give a finite number above zero, or leave it out.", each.name,
           *each.scale);
  }
  check_series_names();
  if (layout.start.empty()) {
    for (const Interval bounds : layout.controls)
      layout.start.push_back(std::isfinite(bounds.width()) ? bounds.middle() : 0);
  }
  check_controls(layout.start);
  for (std::size_t j = 0; j < layout.start.size(); ++j)
    layout.start[j] = layout.controls[j].clamp(layout.start[j]);
}

HEADRACE_INLINE void UncertainSystem::check_series_names() const {
  if (layout.series_names.empty() || series_names.empty() || layout.series_names == series_names)
    return;
  const auto listed = [](const std::vector<std::string>& names) {
    std::string all;
    for (const std::string& each : names) all += (all.empty() ? "" : ", ") + each;
    return all;
  };
  fail(
      "robust: the system takes the series ({}), and the uncertainty gives ({}). Give both the "
      "same names, in the same order.",
      listed(layout.series_names), listed(series_names));
}

}  // namespace headrace::robust::detail

/// What plants and pumps share.
#pragma once

#include <string>

#include <headrace/hydro/river.hpp>

namespace headrace::hydro::detail {

/// "<object>.energy": power times each step's hours.
inline AnySeries energy_of(River& river, const std::string& object, AnySeries power) {
  Model& model = river.model();
  return model.expression(object + ".energy",
                          [&](int t) { return model.timeline().hours(t) * power[t]; },
                          {.unit = river.units().power.name + "h"});
}

inline void limit(Model& model, const std::string& label, AnySeries series, double most) {
  if (most == infinity) return;
  for (const int t : model.steps()) model.require(series[t] <= most, label);
}

}  // namespace headrace::hydro::detail

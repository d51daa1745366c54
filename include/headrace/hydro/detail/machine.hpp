/// What plants and pumps share.
#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include <headrace/hydro/given.hpp>
#include <headrace/hydro/river.hpp>

namespace headrace::hydro::detail {

/// "<object>.energy": power times each step's hours.
inline AnySeries energy_of(River& river, const std::string& object, AnySeries power) {
  Model& model = river.model();
  const AnySeries energy = model.expression(
      object + ".energy", [&](int t) { return model.timeline().hours(t) * power[t]; },
      {.unit = river.units().power.name + "h"});
  model.bind_inputs(energy);
  return energy;
}

inline void limit(Model& model, const std::string& label, AnySeries series, double most) {
  if (most == infinity) return;
  for (const int t : model.steps()) model.require(series[t] <= most, label);
}

/// Where a single linearization cuts a table of head, for a model as it then stands.
using DefaultHead = std::function<double(const Model&)>;

/// The middle of a series' range, or else the lower end, or else zero.
[[nodiscard]] inline double usual_value(const Model& model, AnySeries series) {
  const Interval range = model.range(series);
  const double usual = std::isfinite(range.width()) ? range.middle() : range.lower;
  return std::isfinite(usual) ? usual : 0;
}

/// Makes the slot of a table of flow and head. Unless its options say where to cut it, that follows
/// `cut` through all later changes to the model.
template <Curvature Expected>
[[nodiscard]] AnySeries power_slot(River& river, const std::string& name,
                                   GivenSurface<Expected> table, AnySeries flow, AnySeries head,
                                   const DefaultHead& cut) {
  Model& model = river.model();
  const bool follows = !table.options.points.z;
  if (follows) table.options.points.z = cut(model);
  if (table.options.unit.empty()) table.options.unit = river.units().power.name;
  const Slot<Undecided> power = table.slot(model, name, table.options.unit, flow, head);
  if (!follows) return power;
  model.before_linearizing([power, cut, given = table.options](Model& now) {
    SlotOptions options = given;
    options.points.z = cut(now);
    now.set_options(power, std::move(options));
  });
  return power;
}

}  // namespace headrace::hydro::detail

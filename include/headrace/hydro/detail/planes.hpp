/// Power as the least of some planes and a capacity.
///
/// min(a, b) = b + min(a - b, 0), and the last term is a concave curve. So the planes are exact
/// pieces where power is pushed up, and still have a true value where it is not.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/power.hpp>
#include <headrace/hydro/reservoir.hpp>
#include <string>
#include <utility>
#include <vector>

namespace headrace::hydro::detail {

/// What stands in for an open side of a range: the size of its other end, or 1.
[[nodiscard]] inline double reach_of(Interval range) {
  double reach = 1;
  for (const double end : {range.lower, range.upper})
    reach = std::isinf(end) ? reach : (std::max)(reach, std::abs(end));
  return reach;
}

/// The lower of two series. Where it needs a line, that spans their gap as it is at the solve.
[[nodiscard]] inline AnySeries lower_of(Model& model, const std::string& label,
                                        const std::string& unit, AnySeries a, AnySeries b) {
  const AnySeries gap =
      model.expression(label + "_gap", [&](int t) { return a[t] - b[t]; }, {.unit = unit});
  const double rows = reach_of(model.range(gap));
  const Slot<Undecided> below =
      model.slot(label, Curve<Concave>{{-rows, 0, rows}, {-rows, 0, 0}, {Beyond::extend}}, gap,
                 {.unit = unit});
  model.before_linearizing([gap, below, rows, unit](Model& now) {
    const Interval range = now.range(gap);
    const auto within = [&](double reach) {
      return Interval{range.clamp(-reach), range.clamp(reach)};
    };
    const Interval line = within(reach_of(range));
    if (line.width() > 0 && line != within(rows))
      now.set_options(below, {.points = {.line = line}, .unit = unit});
  });
  return model.expression(label + "_min", [&](int t) { return b[t] + below[t]; });
}

/// A plane's series, and its slope in turbine flow.
using PlaneSeries = std::pair<AnySeries, double>;

/// The flow beyond which every plane is above the capacity, whatever the storage and the spill.
[[nodiscard]] inline double flow_at_capacity(const Model& model, Variable turbine,
                                             const std::vector<PlaneSeries>& planes,
                                             double capacity) {
  const double least_flow = model.range(turbine).lower;
  double most = least_flow;
  for (const auto& [plane, slope] : planes) {
    const double room = capacity - model.range(plane).lower;
    if (room >= 0) most = (std::max)(most, slope > 0 ? least_flow + room / slope : infinity);
  }
  return std::isfinite(least_flow) ? most : infinity;
}

[[nodiscard]] inline AnySeries lowest_plane(River& river, const Reservoir& reservoir,
                                            const std::string& name, Variable turbine,
                                            const std::vector<Plane>& planes, double capacity) {
  Model& model = river.model();
  const std::string& unit = river.units().power.name;
  std::vector<PlaneSeries> series;
  for (const Plane& p : planes) {
    const AnySeries plane =
        model.expression(fmt::format("{}_plane{}", name, series.size() + 1), [&](int t) {
          return p.constant + p.turbine * turbine[t] + p.storage * average(reservoir.storage, t) +
                 p.spill * reservoir.spill[t];
        });
    series.emplace_back(plane, p.turbine);
  }
  if (capacity < infinity) {
    // More flow could make no more power, and would only flatten the lines below.
    model.before_linearizing([turbine, series, capacity](Model& now) {
      const double most = flow_at_capacity(now, turbine, series, capacity);
      for (const int t : now.steps()) {
        if (const Interval own = now.bounds(turbine[t]); own.upper > most)
          now.set_bounds(turbine[t], {own.lower, most});
      }
    });
  }
  AnySeries lowest = series[0].first;
  for (std::size_t k = 1; k < series.size(); ++k)
    lowest = lower_of(model, fmt::format("{}_below{}", name, k + 1), unit, lowest, series[k].first);
  if (capacity < infinity) {
    lowest = lower_of(model, name + "_below_capacity", unit, lowest,
                      Given(capacity).series(model, name + "_capacity", {.unit = unit}));
  }
  return model.expression(name, lowest, {.unit = unit});
}

}  // namespace headrace::hydro::detail

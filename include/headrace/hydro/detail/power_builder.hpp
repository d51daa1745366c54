/// Makes a plant's power from its turbine flow, by each of the methods.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <variant>

#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/detail/machine.hpp>
#include <headrace/hydro/detail/planes.hpp>
#include <headrace/hydro/power.hpp>

namespace headrace::hydro::detail {

/// Makes the series of each method.
struct PowerBuilder {
  River& river;
  const Reservoir& reservoir;
  std::string name;
  Variable turbine;
  AnySeries head;          ///< may be empty for a method that has no use for it
  DefaultHead fixed_head;  ///< where a table is cut, unless its options say
  double capacity;

  AnySeries operator()(std::monostate /*none*/) const {
    fail("{} has no method. Give `.power` in the plant's options.", name);
  }

  AnySeries operator()(const PowerCoefficient& method) const {
    check_number(name, "coefficient", method.coefficient, {0, finite.upper}, "zero or more");
    return river.model().expression(name, [&](int t) { return method.coefficient * turbine[t]; },
                                    {.unit = unit()});
  }

  AnySeries operator()(const PowerTable& method) const {
    const Interval heads = method.table.table(name).z_span();
    return power_slot(
        river, name, method.table, turbine, head,
        [heads, cut = fixed_head](const Model& model) { return heads.clamp(cut(model)); });
  }

  /// A product is a surface of four points: interpolation in it is exact.
  AnySeries operator()(const PowerFormula& method) const {
    constexpr double least_efficiency = 1e-9;
    check_number(name, "efficiency", method.efficiency, {least_efficiency, 1},
                 "a share above 0 and at most 1");
    const double most = river.model().range(turbine).upper;
    if (std::isinf(most))
      fail("{}: the formula needs a limit on turbine flow. Give max_flow.", name);
    const double flow = most > 0 ? most : 1;
    const double top = 2 * (std::max)(1.0, std::abs(fixed_head(river.model())));
    const double power = river.units().power_per_flow_and_head() * method.efficiency * flow * top;
    const GivenSurface<Linear> product{
        Surface<Linear>({{0, {0, flow}, {0, 0}}, {top, {0, flow}, {0, power}}}, {Beyond::extend}),
        method.options};
    return power_slot(river, name, product, turbine, head, fixed_head);
  }

  AnySeries operator()(const PowerSurface& method) const {
    if (method.planes.empty()) fail("{}: the surface has no planes. Give one or more.", name);
    return lowest_plane(river, reservoir, name, turbine, method.planes, capacity);
  }

 private:
  [[nodiscard]] const std::string& unit() const { return river.units().power.name; }
};

}  // namespace headrace::hydro::detail

/// Makes a plant's power from its turbine flow, by each of the methods.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <variant>

#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/power.hpp>

namespace headrace::hydro::detail {

/// Makes the series of each method.
struct PowerBuilder {
  River& river;
  const Reservoir& reservoir;
  std::string name;
  Variable turbine;
  AnySeries head;     ///< may be empty for a method that has no use for it
  double fixed_head;  ///< where a table is cut, unless its options say

  AnySeries operator()(std::monostate /*none*/) const {
    fail("{} has no method. Give `.power` in the plant's options.", name);
  }

  AnySeries operator()(const PowerCoefficient& method) const {
    check_number(name, "coefficient", method.coefficient, {0, finite.upper}, "zero or more");
    return river.model().expression(name, [&](int t) { return method.coefficient * turbine[t]; },
                                    {.unit = unit()});
  }

  AnySeries operator()(PowerTable method) const {
    const Interval heads = method.table.table(name).z_span();
    if (!method.table.options.points.z) method.table.options.points.z = heads.clamp(fixed_head);
    return method.table.slot(river.model(), name, unit(), turbine, head);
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
    const double top = 2 * std::max(1.0, std::abs(fixed_head));
    const double power = river.units().power_per_flow_and_head() * method.efficiency * flow * top;
    GivenSurface<Linear> product{
        Surface<Linear>({{0, {0, flow}, {0, 0}}, {top, {0, flow}, {0, power}}}, {Beyond::extend}),
        method.options};
    if (!product.options.points.z) product.options.points.z = fixed_head;
    return product.slot(river.model(), name, unit(), turbine, head);
  }

  /// min(a, b) = b + min(a - b, 0), and the last term is a concave curve. So the planes are exact
  /// pieces where power is pushed up, and still have a true value where it is not.
  AnySeries operator()(const PowerSurface& method) const {
    if (method.planes.empty()) fail("{}: the surface has no planes. Give one or more.", name);
    Model& model = river.model();
    AnySeries lowest;
    for (std::size_t k = 0; k < method.planes.size(); ++k) {
      const Plane& p = method.planes[k];
      const AnySeries plane = model.expression(fmt::format("{}_plane{}", name, k + 1), [&](int t) {
        return p.constant + p.turbine * turbine[t] + p.storage * average(reservoir.storage, t) +
               p.spill * reservoir.spill[t];
      });
      lowest = k == 0 ? plane : lower_of(fmt::format("{}_below{}", name, k + 1), lowest, plane);
    }
    return model.expression(name, lowest, {.unit = unit()});
  }

 private:
  [[nodiscard]] const std::string& unit() const { return river.units().power.name; }

  [[nodiscard]] AnySeries lower_of(const std::string& label, AnySeries a, AnySeries b) const {
    Model& model = river.model();
    const AnySeries gap =
        model.expression(label + "_gap", [&](int t) { return a[t] - b[t]; }, {.unit = unit()});
    const Interval range = model.range(gap);
    double reach = 1;
    for (const double end : {range.lower, range.upper})
      reach = std::isinf(end) ? reach : std::max(reach, std::abs(end));
    const AnySeries below =
        model.slot(label, Curve<Concave>{{-reach, 0, reach}, {-reach, 0, 0}, {Beyond::extend}}, gap,
                   {.unit = unit()});
    return model.expression(label + "_min", [&](int t) { return b[t] + below[t]; });
  }
};

}  // namespace headrace::hydro::detail

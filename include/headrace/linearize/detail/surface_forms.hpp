/// The forms that only a function of two arguments can have.
#pragma once

#include <algorithm>
#include <array>
#include <headrace/linearize/detail/function_in_use.hpp>
#include <headrace/linearize/methods.hpp>
#include <memory>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Both arguments must have a finite reach.
[[nodiscard]] inline Form mesh_form(const FunctionInUse& use,
                                    const std::array<std::vector<double>, 2>& more = {}) {
  auto mesh = std::make_shared<const Mesh>(use.table(), use.x_reach, use.z_reach, more);
  const double error = use.has_switch ? 0 : mesh->max_error();
  return {.method = Method::lambda,
          .error = add_scaled({-error, error}, 1, use.outline.gap),
          .ordered = true,
          .mesh = std::move(mesh)};
}

/// Units may run at any mix of the corners of their curve's hull, which suits every pressure and
/// needs no integer but their count. Its line is the chord of each unit.
[[nodiscard]] inline std::array<Form, 2> shared_forms(const FunctionInUse& use) {
  const Polyline& each = *use.function->unit_curve();
  constexpr double default_error = 2e-4;  // of the curve's height
  const double most = use.z_reach.upper;
  const double tolerance = use.outline.tolerance > 0 ? use.outline.tolerance / (std::max)(most, 1.0)
                                                     : default_error * each.heights().width();
  const Polyline above = thin(envelope(each, Shape::concave), tolerance);
  const Polyline below = thin(envelope(each, Shape::convex), tolerance);
  const auto error = [&](const Polyline& of) {
    const Interval each_off = difference(of, each);
    return each_off.width() <= noise(each) || most == 0 ? Interval{0, 0}
                                                        : add_scaled({0, 0}, most, each_off);
  };
  const Form pieces{.method = Method::lambda,
                    .pieces = sample(each, merged(above.x, below.x)),
                    .error = hull(error(above), error(below)),
                    .counts = true};
  const Line chord = secant(each, each.span());
  const Form line{.line = {0, chord.slope},
                  .points = each.span(),
                  .z_slope = chord.intercept,
                  .error = error(envelope(each, Shape::linear))};
  return {pieces, line};
}

}  // namespace headrace::detail

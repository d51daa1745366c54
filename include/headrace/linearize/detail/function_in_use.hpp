/// A function where a model uses it: what its arguments can be, and its outline there.
#pragma once

#include <cmath>
#include <headrace/linearize/detail/form.hpp>
#include <headrace/linearize/options.hpp>
#include <headrace/linearize/piecewise.hpp>
#include <memory>
#include <utility>

namespace headrace::detail {

struct FunctionInUse {
  std::shared_ptr<const AnyFunction> function{};
  Shape shape = Shape::nonconvex;
  Interval x_reach{};  ///< what the argument's bounds and the function's domain leave of x
  Interval z_reach{};
  bool has_switch = false;  ///< it is a product with a factor that takes only two values

  // What `outlined` adds:
  Outline outline{};
  bool open = false;  ///< it has no rows of its own, and an argument has no finite range

  [[nodiscard]] const Table& table() const {
    return outline.table ? *outline.table : static_cast<const Table&>(*function);
  }

  /// The slope in z of a kink, whose outline leaves z out.
  [[nodiscard]] double z_rate() const {
    return function->facets().empty() ? 0 : function->facets()[0].z_rate;
  }
};

[[nodiscard]] inline FunctionInUse outlined(FunctionInUse use, const SlotOptions& options) {
  if (use.function->family() == AnyFunction::Family::kink) use.z_reach = {0, 0};
  const Interval operating =
      use.x_reach.width() == 0 ? use.x_reach : intersection(use.x_reach, options.range);
  const bool meshed = options.approximation == Approximation::lambda && use.z_reach.width() > 0;
  use.outline =
      use.function->outline({use.x_reach, use.z_reach, operating, options.max_error, meshed});
  use.open = !use.function->is_table() &&
             std::isinf((use.function->unit_curve() != nullptr ? 0 : operating.width()) +
                        use.z_reach.width());
  return use;
}

/// The least and the most of a form minus the function, within the arguments' reach.
[[nodiscard]] inline Interval error_of(const Form& form, const FunctionInUse& use) {
  if (use.function->family() != AnyFunction::Family::product)
    return add_scaled(error_range(form, use.table(), use.x_reach, use.z_reach), 1, use.outline.gap);
  if (use.x_reach.width() == 0 || use.z_reach.width() == 0) return {0, 0};
  // A product's form is its tangent plane at (z_slope, z0), and is off by the product of the
  // distances from there.
  const Interval x = add_scaled({form.z_slope, form.z_slope}, -1, use.x_reach);
  return use.function->image(x, add_scaled({-form.z0, -form.z0}, 1, use.z_reach));
}

/// Throws unless the samples of a smooth function have its tag's shape.
inline void check_sampled_shape(const FunctionInUse& use, const ShapeOptions& options,
                                const Labels& labels) {
  if (options.range.empty()) return;
  const auto [worst, z] = violation(use.table(), use.shape, options, labels.name);
  if (worst.points == 0) return;
  fail(
      "{}: declared {}, but at x = {}{} it lies {} {} its {}.\nNarrow its domain or the operating "
      "range, or declare it Nonconvex.",
      labels.name, to_string(use.shape), show(worst.at, labels.x_unit, 6),
      use.function->is_surface()
          ? ", z = " + show(use.table().is_surface() ? z : use.z_reach.lower, {}, 6)
          : "",
      show(worst.size, labels.y_unit, 3), worst.above ? "above" : "below",
      use.shape == Shape::linear ? "chord" : formatted("{} envelope", to_string(use.shape)));
}

/// The use with its outline. Throws unless the options fit the function, and that has its shape
/// where they put it to use.
[[nodiscard]] inline FunctionInUse checked(FunctionInUse use, const SlotOptions& options,
                                           const Labels& labels) {
  const AnyFunction& function = *use.function;
  const LpParam& points = options.points;
  if (options.prefer.empty())
    fail("{}: the preference order is empty. List a method.", labels.name);
  if (!(options.max_error >= 0)) {
    fail("{}: max_error is {}. Give zero or more.", labels.name, options.max_error);
  }
  if (!(options.max_slope >= 0 && options.max_z_slope >= 0))
    fail("{}: max_slope is {}, and max_z_slope {}. Give zero or more.", labels.name,
         options.max_slope, options.max_z_slope);
  if (points.tangent)
    check_within(labels.name, "the tangent point", *points.tangent, function.x_domain());
  if (points.line) check_line_points(labels.name, *points.line, function.x_domain());
  if (points.z) {
    if (!function.is_surface()) fail("{}: a curve has no z. Leave points.z out.", labels.name);
    check_within(labels.name, "the fixed z", *points.z, function.z_domain());
  }
  Interval range = intersection(use.x_reach, options.range);
  if (options.range.empty() || range.empty() || range.lower == infinity ||
      range.upper == -infinity) {
    fail(
        "{}: the range {} to {} misses the values that the argument can take in the table, {} to "
        "{}. Give one that overlaps them.",
        labels.name, options.range.lower, options.range.upper, use.x_reach.lower,
        use.x_reach.upper);
  }
  if (!points.piecewise.empty()) {
    check_piece_points(labels.name, points.piecewise, function.x_domain());
    range = hull(range, {points.piecewise.front(), points.piecewise.back()});
  }
  const Interval z_range = points.z ? hull(use.z_reach, {*points.z, *points.z}) : use.z_reach;
  use = outlined(std::move(use), options);
  if (function.is_table())
    check_shape(use.table(), use.shape, {range, z_range, options.curvature_tolerance}, labels);
  if (function.is_smooth())
    check_sampled_shape(
        use, {intersection(range, use.table().x_span()), z_range, options.curvature_tolerance},
        labels);
  return use;
}

}  // namespace headrace::detail

/// The definitions of `table/detail/shape_check.hpp`.
#pragma once

#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/table/detail/shape_check.hpp>

namespace headrace::detail {

HEADRACE_INLINE TableViolation violation(const Table& table, Shape shape,
                                         const ShapeOptions& options, std::string_view name) {
  if (!(options.tolerance >= 0)) {
    fail("{}: the curvature tolerance is {}. Give zero or more.", name, options.tolerance);
  }
  const Interval range = intersection(options.range, table.x_domain());
  const Interval z_range = intersection(options.z_range, table.z_domain());
  if (range.empty() || z_range.empty()) {
    fail("{}: the range to check misses the table. Give one that overlaps it.", name);
  }
  TableViolation found;
  for (const double z : table.z_knots(z_range)) {
    const Violation here = violation(table.section(z).clip(range), shape, options.tolerance);
    if (here.points > 0 && here.size > found.worst.size) found = {here, z};
  }
  return found;
}

HEADRACE_INLINE Shape shape_of(const Table& table, const ShapeOptions& options) {
  for (const Shape shape : {Shape::linear, Shape::concave, Shape::convex}) {
    if (violation(table, shape, options, table.options().name).worst.points == 0) return shape;
  }
  return Shape::nonconvex;
}

HEADRACE_INLINE void check_shape(const Table& table, Shape shape, const ShapeOptions& options,
                                 const Labels& labels) {
  const auto [worst, z] = violation(table, shape, options, labels.name);
  if (worst.points == 0) return;
  const std::string_view claim = to_string(shape);
  const bool straight = shape == Shape::linear;
  fail(
      "{}: declared {}, but row {} lies {} {} the {} (at {}{}){}.\n"
      "Narrow the operating range, allow a curvature tolerance, {}or declare it Nonconvex.",
      labels.name, claim, table.nearest_block(z).row_at(worst.at),
      show(worst.size, labels.y_unit, 3), worst.above ? "above" : "below",
      straight ? "chord" : formatted("{} envelope", claim), show(worst.at, labels.x_unit),
      table.is_surface() ? ", z = " + show(z) : "",
      worst.points > 1 ? formatted(", the worst of {} rows", worst.points) : "",
      straight ? "" : formatted("use {}_envelope(), ", claim));
}

}  // namespace headrace::detail

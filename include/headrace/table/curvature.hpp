/// The check that a table has the shape that its tag claims.
///
/// Only the operating range counts. Most real tables bend the wrong way somewhere else.
#pragma once

#include <cmath>
#include <string>
#include <string_view>

#include <headrace/core/convexity.hpp>
#include <headrace/core/error.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <headrace/table/table.hpp>

namespace headrace {

/// Where a shape is to hold, and how closely.
struct ShapeOptions {
  Interval range{};      ///< of x. By default, wherever the table has a value
  Interval z_range{};    ///< of a surface's z
  double tolerance = 0;  ///< how far a point may lie from the envelope, in the unit of y
};

namespace detail {

/// What messages call a table and its axes.
struct Labels {
  std::string_view name{};
  std::string_view x_unit{};
  std::string_view y_unit{};
};

/// The worst violation over a table's sections, and the z of its section.
struct TableViolation {
  Violation worst{};
  double z = 0;
};

[[nodiscard]] inline TableViolation violation(const Table& table, Shape shape,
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

/// The strongest claim that holds.
[[nodiscard]] inline Shape shape_of(const Table& table, const ShapeOptions& options) {
  for (const Shape shape : {Shape::linear, Shape::concave, Shape::convex}) {
    if (violation(table, shape, options, table.options().name).worst.points == 0) return shape;
  }
  return Shape::nonconvex;
}

inline void check_shape(const Table& table, Shape shape, const ShapeOptions& options,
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
      straight ? "chord" : fmt::format("{} envelope", claim), show(worst.at, labels.x_unit),
      table.is_surface() ? ", z = " + show(z) : "",
      worst.points > 1 ? fmt::format(", the worst of {} rows", worst.points) : "",
      straight ? "" : fmt::format("use {}_envelope(), ", claim));
}

}  // namespace detail
}  // namespace headrace

/// The check that a table has the shape that its tag claims.
#pragma once

#include <string_view>

#include <headrace/table/curvature.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <headrace/table/detail/table.hpp>

namespace headrace::detail {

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

[[nodiscard]] TableViolation violation(const Table& table, Shape shape, const ShapeOptions& options,
                                       std::string_view name);

/// The strongest claim that holds.
[[nodiscard]] Shape shape_of(const Table& table, const ShapeOptions& options);

void check_shape(const Table& table, Shape shape, const ShapeOptions& options,
                 const Labels& labels);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/shape_check.ipp>
#endif

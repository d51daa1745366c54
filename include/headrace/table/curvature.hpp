/// Where a table must have the shape that its tag claims.
///
/// Only the operating range counts. Most real tables bend the wrong way somewhere else.
#pragma once

#include <headrace/core/convexity.hpp>
#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/table/table.hpp>

namespace headrace {

/// Where a shape is to hold, and how closely.
struct ShapeOptions {
  Interval range{};      ///< the x values to check. By default, wherever the table has a value
  Interval z_range{};    ///< the z values to check, for a surface
  double tolerance = 0;  ///< how far a point may lie from the envelope, in the unit of y
};

}  // namespace headrace

/// The definitions of `table/breakpoints.hpp`.
#pragma once

#include <cmath>
#include <optional>
#include <string_view>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/table/breakpoints.hpp>
#include <headrace/table/detail/reduction.hpp>

namespace headrace::detail {

HEADRACE_INLINE void check_tolerance(std::string_view name, double tolerance) {
  if (!(tolerance > 0) || std::isinf(tolerance))
    fail("{}: the tolerance is {}. Give a finite number above zero.", name, tolerance);
}

HEADRACE_INLINE std::optional<Polyline> Reduction::within(double tolerance) const {
  const double most = tolerance - margin;
  const Interval band{placement == Placement::over ? margin : -most,
                      placement == Placement::under ? -margin : most};
  if (band.empty()) return std::nullopt;
  return reduce(f, shape, most, placement == Placement::on ? std::nullopt : std::optional{band});
}

HEADRACE_INLINE Polyline Reduction::fewest(double tolerance) const {
  check_tolerance(options.name, tolerance);
  if (std::optional<Polyline> found = within(tolerance)) return std::move(*found);
  fail(
      "{}: no {} curve stays within {} of it, as it strays from that shape by {}. Raise the "
      "tolerance, narrow the range, or declare it Nonconvex.",
      options.name, to_string(shape), tolerance, show(violation(f, shape, 0).size, {}, 3));
}

HEADRACE_INLINE Polyline Reduction::best(int points) const {
  constexpr double precision = 1e-9;  // of the tolerance that is searched for
  constexpr double least_tolerance = 1e-290;
  constexpr double noise_divisor = 10;  // the search goes this far below the noise
  if (points < 2) fail("{}: {} point(s) make no curve. Ask for two or more.", options.name, points);
  const Interval heights = f.heights();
  Interval tolerance{2 * margin,
                     2 * (heights.width() + margin) + precision * std::abs(heights.upper) + tiny};
  Polyline found = fewest(tolerance.upper);
  const double fine = noise(f) / noise_divisor;
  while (tolerance.width() > precision * tolerance.upper &&
         tolerance.upper > fine + least_tolerance) {
    std::optional<Polyline> tried = within(tolerance.middle());
    const bool enough = tried && tried->size() <= points;
    (enough ? tolerance.upper : tolerance.lower) = tolerance.middle();
    if (enough) found = std::move(*tried);
  }
  return found;
}

}  // namespace headrace::detail

/// Choosing few points for a curve.
///
///     const auto coarse = hr::fewest_points(pool, 0.05);                  // within 0.05 ft
///     const auto safe = hr::least_error(power, 5, {hr::Placement::under});  // five points
///
/// Both are optimal, not heuristic. The result truly has its tag's shape, even where a rounded
/// table does not quite, and it never falls if the table never does, or the reverse.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/table/curve.hpp>

namespace headrace {

/// Where a curve with fewer points may lie, relative to the curve that it stands for.
enum class Placement : std::uint8_t {
  on,      ///< the points are rows of the table, and the two ends are among them
  under,   ///< the result is nowhere above the curve
  over,    ///< the result is nowhere below the curve
  around,  ///< the result may be on either side, which takes the fewest points
};

/// The options of `fewest_points` and `least_error` for a table.
struct BreakpointOptions {
  Placement placement = Placement::on;  ///< where the result may lie
  Interval range{};                     ///< the part of a table to keep
};

/// A plain callable from one number to another, such as a lambda. A curve, which has a tag, is not.
template <class F>
concept RealFunction =
    std::is_invocable_r_v<double, const F&, double> && !requires { typename F::Curvature; };

namespace detail {

void check_tolerance(std::string_view name, double tolerance);

/// A function is sampled this many times as closely as its points must be to it. What that sampling
/// can miss is kept back: the tolerance over `margin_divisor`.
inline constexpr double sampling_fineness = 1000;
inline constexpr double margin_divisor = 400;

/// A polyline to be reduced. It may itself be off by `margin` from what it stands for.
struct Reduction {
  Polyline f;
  Shape shape;
  Placement placement;
  TableOptions options;
  double margin = 0;

  [[nodiscard]] std::optional<Polyline> within(double tolerance) const;

  [[nodiscard]] Polyline fewest(double tolerance) const;

  /// By bisection on the tolerance.
  [[nodiscard]] Polyline best(int points) const;
};

template <Convexity Tag>
[[nodiscard]] Reduction reduction(const Curve<Tag>& curve, const BreakpointOptions& options) {
  const Interval inside = intersection(options.range, curve.span());
  if (options.range.empty() || !(inside.width() > sliver_width(inside))) {
    fail("{}: the range {} to {} holds none of the table. Give one that overlaps it.", curve.name(),
         options.range.lower, options.range.upper);
  }
  return {detail::Access::table(curve)->slice(0).clip(inside), Tag::shape, options.placement,
          detail::Access::table(curve)->options()};
}

template <Convexity Tag>
[[nodiscard]] Curve<Tag> to_curve(Polyline f, const TableOptions& options) {
  return {std::move(f.x), std::move(f.y), options};
}

}  // namespace detail

/// Makes a table of a function over `range`. It starts from 1,024 equal steps, and halves each
/// until its middle is within `tolerance`, so a spike between the first samples is missed.
/// @throws Error if the range or the tolerance is not finite and above zero in size, a value is not
/// finite, or it takes more than 4 million points.
template <Convexity Tag = Nonconvex, RealFunction F>
[[nodiscard]] Curve<Tag> tabulate(const F& function, Interval range, double tolerance) {
  constexpr double finest_step = 1e-9;  // of the range. A jump is never within the tolerance
  constexpr int max_points = 4'000'000;
  detail::check_tolerance("function", tolerance);
  if (!(range.width() > 0) || std::isinf(range.width())) {
    detail::fail("function: the range is {} to {}. Give two finite numbers, the lower one first.",
                 range.lower, range.upper);
  }
  const auto value = [&](double x) {
    const double y = function(x);
    if (!std::isfinite(y)) detail::fail("function: its value at {} is {}. Narrow the range.", x, y);
    return y;
  };
  constexpr int steps = 1024;
  detail::Polyline f{{range.lower}, {value(range.lower)}};
  std::vector<std::pair<double, double>> ahead;
  for (int i = steps; i > 0; --i) {
    const double x = i == steps ? range.upper : range.lower + range.width() * i / steps;
    ahead.emplace_back(x, value(x));
  }
  while (!ahead.empty()) {
    const auto [x, y] = ahead.back();
    const double middle = (f.x.back() + x) / 2;
    const double there = value(middle);
    if (std::abs(there - (f.y.back() + y) / 2) <= tolerance ||
        x - middle <= finest_step * range.width()) {
      if (f.size() > max_points)
        detail::fail(
            "function: it takes more than 4 million points to come within {}. Raise the tolerance.",
            tolerance);
      f.add(x, y);
      ahead.pop_back();
    } else {
      ahead.emplace_back(middle, there);
    }
  }
  return detail::to_curve<Tag>(std::move(f), {.name = "function"});
}

/// The curve with the fewest points that is nowhere further than `tolerance` from `curve`.
///
/// Off the curve the time is linear in the rows. On it, it is nearly so for a `Nonconvex` curve,
/// and otherwise the rows times those that one piece spans.
/// @throws Error if `tolerance` is not finite and above zero, the range misses the table, or no
/// curve of the tag's shape stays that close.
template <Convexity Tag>
[[nodiscard]] Curve<Tag> fewest_points(const Curve<Tag>& curve, double tolerance,
                                       const BreakpointOptions& options = {}) {
  const detail::Reduction task = detail::reduction(curve, options);
  return detail::to_curve<Tag>(task.fewest(tolerance), task.options);
}

/// The curve of at most `points` points whose worst error is the least.
/// @throws Error if `points` is below 2, or the range misses the table.
template <Convexity Tag>
[[nodiscard]] Curve<Tag> least_error(const Curve<Tag>& curve, int points,
                                     const BreakpointOptions& options = {}) {
  const detail::Reduction task = detail::reduction(curve, options);
  return detail::to_curve<Tag>(task.best(points), task.options);
}

/// The curve with the fewest points that stays within `tolerance` of a function over `range`. A
/// quarter of a percent of the tolerance is kept back for the error of sampling the function.
/// @throws Error if `tabulate` does, or no curve of the tag's shape stays that close.
template <Convexity Tag = Nonconvex, RealFunction F>
[[nodiscard]] Curve<Tag> fewest_points(const F& function, Interval range, double tolerance,
                                       Placement placement = Placement::on) {
  detail::check_tolerance("function", tolerance);
  detail::Reduction task = detail::reduction(
      tabulate<Tag>(function, range, tolerance / detail::sampling_fineness), {placement});
  task.margin = tolerance / detail::margin_divisor;
  return detail::to_curve<Tag>(task.fewest(tolerance), task.options);
}

/// The curve of at most `points` points whose worst error against a function over `range` is least.
/// @throws Error if `points` is below 2, or `tabulate` refuses the function or the range.
template <Convexity Tag = Nonconvex, RealFunction F>
[[nodiscard]] Curve<Tag> least_error(const F& function, Interval range, int points,
                                     Placement placement = Placement::on) {
  constexpr double any_error = 1e300;
  constexpr double error_floor = 1e-200;  // a tolerance must be above zero
  // The first samples say how large the error will be, and so how closely to sample.
  const detail::Reduction rough =
      detail::reduction(tabulate<Tag>(function, range, any_error), {placement});
  const double error = detail::difference(rough.best(points), rough.f).width() +
                       detail::sampling_fineness * detail::noise(rough.f) + error_floor;
  detail::Reduction task = detail::reduction(
      tabulate<Tag>(function, range, error / detail::sampling_fineness), {placement});
  task.margin = error / detail::margin_divisor;
  return detail::to_curve<Tag>(task.best(points), task.options);
}

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/breakpoints.ipp>
#endif

/// How far an approximation is from the truth, for users' unit tests.
///
///     CHECK(hr::testing::accuracy(table, hr::fewest_points(table, 0.05)).within(0.05));
///     CHECK(hr::testing::accuracy(solution, power).always_under());
///
/// An error is the approximation minus the truth. Between tables it is exact: the difference of two
/// is straight between their points, so its extremes are at them, and its square has an integral.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include <headrace/linearize/line.hpp>
#include <headrace/model/solution.hpp>
#include <headrace/table/breakpoints.hpp>
#include <headrace/table/smooth.hpp>
#include <headrace/table/surface.hpp>
#include <headrace/testing/verdict.hpp>

namespace headrace::testing {

/// An error, and where it is.
struct Deviation {
  double error = 0;     ///< the approximation minus the truth
  double x = 0;         ///< the x at which it occurs. For a solution, the step
  double z = 0;         ///< the z at which it occurs, for a surface
  std::string place{};  ///< that place in words: "x = 10", or "step 3"
};

/// The errors of an approximation, with checks on them. Each check throws `Error` if its tolerance
/// is negative or NaN. Tolerances are in the unit of the values.
struct Accuracy {
  std::string name{};   ///< the name of the table or the series
  std::string unit{};   ///< the unit of the errors, if it is known
  Deviation lowest{};   ///< the least error, with its sign
  Deviation highest{};  ///< the greatest error, with its sign
  double rms = 0;       ///< the root mean square error over the range, the area or the steps

  /// Whichever of `lowest` and `highest` is larger in size.
  [[nodiscard]] const Deviation& worst() const;
  /// The size of the worst error.
  [[nodiscard]] double max_error() const { return std::abs(worst().error); }

  /// Passes if no error is larger in size than `tolerance`.
  [[nodiscard]] Verdict within(double tolerance) const;
  /// Passes if the approximation is nowhere more than `tolerance` above the truth.
  [[nodiscard]] Verdict always_under(double tolerance = 0) const;
  /// Passes if the approximation is nowhere more than `tolerance` below the truth.
  [[nodiscard]] Verdict always_over(double tolerance = 0) const;

  /// Passes if `rms` is at most `tolerance`.
  [[nodiscard]] Verdict rms_within(double tolerance) const;

  double rounding = 0;  ///< what the checks forgive, as floating point alone explains it

 private:
  [[nodiscard]] std::string show(double value) const {
    return headrace::detail::show(value, unit, 6);
  }

  void check(double tolerance) const;

  [[nodiscard]] Verdict judge(const Deviation& at, double size, double tolerance) const;
};

}  // namespace headrace::testing

namespace headrace::detail {

using Function2d = std::function<double(double x, double z)>;

/// A curve or a surface, by what its public members say of it.
struct TableOutline {
  std::string name{};
  std::vector<double> xs{};  ///< wherever it can bend
  std::vector<double> zs{};  ///< none, for a curve
  Interval x_span{};
  Interval z_span{0, 0};
  Function2d value{};  ///< it refers to the table, and throws outside it
};

template <Convexity Tag>
[[nodiscard]] TableOutline outline_of(const Curve<Tag>& curve) {
  return {curve.name(), curve.x(), {},
          curve.span(), {0, 0},    [&curve](double x, double /*z*/) { return curve(x); }};
}

template <Convexity Tag>
[[nodiscard]] TableOutline outline_of(const Surface<Tag>& surface) {
  TableOutline outline{surface.name(),    {}, {}, surface.x_span(), surface.z_span(),
                       std::cref(surface)};
  for (const SurfaceBlock& block : surface.blocks()) {
    outline.xs.insert(outline.xs.end(), block.x.begin(), block.x.end());
    outline.zs.push_back(block.z);
  }
  return outline;
}

/// For an error that is bilinear between the given lines. With one z, it is that of a curve.
[[nodiscard]] testing::Accuracy accuracy_on_grid(const std::string& name,
                                                 const std::vector<double>& xs,
                                                 const std::vector<double>& zs,
                                                 const Function2d& truth, const Function2d& guess);

/// The ends of the part of `range` that `span` covers, and the points within it.
[[nodiscard]] std::vector<double> lines_within(const std::string& name, Interval range,
                                               Interval span, std::vector<double> points);

[[nodiscard]] testing::Accuracy accuracy_of(const TableOutline& truth, const TableOutline& guess,
                                            Interval x_range, Interval z_range);

}  // namespace headrace::detail

namespace headrace::testing {

/// The exact error of one curve against another, over the part of `range` that `truth` has rows
/// for.
/// @throws Error if `range` misses those rows, or the approximation has no value somewhere on that
/// part.
template <Convexity Tag, Convexity Other>
[[nodiscard]] Accuracy accuracy(const Curve<Tag>& truth, const Curve<Other>& approximation,
                                Interval range = {}) {
  return headrace::detail::accuracy_of(headrace::detail::outline_of(truth),
                                       headrace::detail::outline_of(approximation), range, {});
}

/// The exact error of a line against a curve, over the part of `range` that the curve has rows for.
/// @throws Error if `range` misses those rows.
template <Convexity Tag>
[[nodiscard]] Accuracy accuracy(const Curve<Tag>& truth, Line approximation, Interval range = {}) {
  return headrace::detail::accuracy_on_grid(
      truth.name(), headrace::detail::lines_within(truth.name(), range, truth.span(), truth.x()),
      {0}, headrace::detail::outline_of(truth).value,
      [&](double x, double) { return approximation(x); });
}

/// The exact error of one surface against another, over the part of the ranges that `truth` has
/// rows for.
/// @throws Error if a range misses those rows, or the approximation has no value somewhere on that
/// part.
template <Convexity Tag, Convexity Other>
[[nodiscard]] Accuracy accuracy(const Surface<Tag>& truth, const Surface<Other>& approximation,
                                Interval x_range = {}, Interval z_range = {}) {
  return headrace::detail::accuracy_of(headrace::detail::outline_of(truth),
                                       headrace::detail::outline_of(approximation), x_range,
                                       z_range);
}

/// The exact error of a curve that stands for a surface at every z, as in the constant
/// approximation. It throws as the form for two surfaces does.
template <Convexity Tag, Convexity Other>
[[nodiscard]] Accuracy accuracy(const Surface<Tag>& truth, const Curve<Other>& approximation,
                                Interval x_range = {}, Interval z_range = {}) {
  return headrace::detail::accuracy_of(headrace::detail::outline_of(truth),
                                       headrace::detail::outline_of(approximation), x_range,
                                       z_range);
}

/// The error of a curve against a function, over the part of `range` that the curve has rows for.
/// It is sampled at the curve's points, and at 256 steps between each two.
/// @throws Error if `range` misses those rows, or the function gives no finite number.
template <RealFunction F, Convexity Tag>
[[nodiscard]] Accuracy accuracy(const F& truth, const Curve<Tag>& approximation,
                                Interval range = {}) {
  const std::vector<double> points = headrace::detail::lines_within(
      approximation.name(), range, approximation.span(), approximation.x());
  constexpr int samples = 256;
  std::vector<double> xs{points[0]};
  for (std::size_t i = 1; i < points.size(); ++i) {
    for (int k = samples - 1; k >= 0; --k)
      xs.push_back(points[i] - (points[i] - points[i - 1]) * k / samples);
  }
  return headrace::detail::accuracy_on_grid(
      approximation.name(), xs, {0}, [&](double x, double) { return truth(x); },
      headrace::detail::outline_of(approximation).value);
}

/// The sampled error of a curve against a smooth curve, over the part of `range` that lies in the
/// domain of `truth` and the rows of `approximation`.
/// @throws Error if there is no such part.
template <CurveLike F, Convexity Tag>
[[nodiscard]] Accuracy accuracy(const F& truth, const Curve<Tag>& approximation,
                                Interval range = {}) {
  return accuracy([&](double x) -> double { return truth(x); }, approximation,
                  intersection(range, truth.domain()));
}

/// The sampled error of a line against a smooth curve, over the part of `range` in its domain.
/// @throws Error unless that part is finite and has a width.
template <CurveLike F>
[[nodiscard]] Accuracy accuracy(const F& truth, Line approximation, Interval range = {}) {
  const auto [lower, upper] = intersection(range, truth.domain());
  if (!(upper > lower) || std::isinf(upper - lower))
    headrace::detail::fail("accuracy: the range is {} to {}. Give a finite one within the domain.",
                           lower, upper);
  return accuracy(truth, Curve<Linear>{{lower, upper},
                                       {approximation(lower), approximation(upper)},
                                       {.name = "function"}});
}

/// What the LP believed of a series against the truth, over the steps. At each step, the least
/// accurate use counts.
/// @throws Error if the solution has no values, or the handle is another model's.
[[nodiscard]] Accuracy accuracy(const Solution& solution, AnySeries series);

}  // namespace headrace::testing

#ifndef HEADRACE_COMPILED
#include <headrace/testing/detail/accuracy.ipp>
#endif

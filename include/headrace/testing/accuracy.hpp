/// How far an approximation is from the truth, for users' unit tests.
///
///     CHECK(hr::testing::accuracy(table, hr::fewest_points(table, 0.05)).within(0.05));
///     CHECK(hr::testing::accuracy(solution, power).always_under());
///
/// An error is the approximation minus the truth. Between tables it is exact: the difference of two
/// is straight between their points, so its extremes are at them, and its square has an integral.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/linearize/line.hpp>
#include <headrace/model/solution.hpp>
#include <headrace/table/breakpoints.hpp>
#include <headrace/table/surface.hpp>
#include <headrace/testing/verdict.hpp>

namespace headrace::testing {

/// An error, and where it is.
struct Deviation {
  double error = 0;  ///< with its sign
  double x = 0;      ///< for a solution, the step
  double z = 0;
  std::string place{};  ///< "x = 10", or "step 3"
};

struct Accuracy {
  std::string name{};
  std::string unit{};
  Deviation lowest{};
  Deviation highest{};
  double rms = 0;  ///< over the range, the area or the steps

  /// The larger of the two in size.
  [[nodiscard]] const Deviation& worst() const {
    return -lowest.error > highest.error ? lowest : highest;
  }
  [[nodiscard]] double max_error() const { return std::abs(worst().error); }

  [[nodiscard]] Verdict within(double tolerance) const {
    return judge(worst(), max_error(), tolerance);
  }
  [[nodiscard]] Verdict always_under(double tolerance = 0) const {
    return judge(highest, highest.error, tolerance);
  }
  [[nodiscard]] Verdict always_over(double tolerance = 0) const {
    return judge(lowest, -lowest.error, tolerance);
  }

  [[nodiscard]] Verdict rms_within(double tolerance) const {
    check(tolerance);
    return {rms <= tolerance + rounding,
            fmt::format("{}: the RMS error is {}, against {} allowed. The worst is at {}", name,
                        show(rms), show(tolerance), worst().place)};
  }

  double rounding = 0;  ///< what the checks forgive, as floating point alone explains it

 private:
  [[nodiscard]] std::string show(double value) const { return detail::show(value, unit, 6); }

  void check(double tolerance) const {
    if (!(tolerance >= 0))
      detail::fail("{}: the tolerance is {}. Give zero or more.", name, tolerance);
  }

  [[nodiscard]] Verdict judge(const Deviation& at, double size, double tolerance) const {
    check(tolerance);
    return {size <= tolerance + rounding,
            fmt::format("{}: {} too {} at {}, against {} allowed", name, show(std::abs(at.error)),
                        at.error < 0 ? "low" : "high", at.place, show(tolerance))};
  }
};

}  // namespace headrace::testing

namespace headrace::detail {

/// For an error that is bilinear between the given lines. With one z, it is that of a curve.
template <std::invocable<double, double> Truth, std::invocable<double, double> Guess>
[[nodiscard]] testing::Accuracy accuracy_on_grid(const std::string& name,
                                                 const std::vector<double>& xs,
                                                 const std::vector<double>& zs, const Truth& truth,
                                                 const Guess& guess) {
  testing::Accuracy found{name, {}, {infinity}, {-infinity}};
  Interval heights = nowhere;
  for (const double z : zs) {
    for (const double x : xs) {
      const double value = truth(x, z);
      const testing::Deviation here{add_cancelling(guess(x, z), -value), x, z};
      if (!std::isfinite(here.error))
        fail("{}: the error at x = {} is {}. Give finite numbers.", name, x, here.error);
      heights = hull(heights, {value, value});
      if (here.error < found.lowest.error) found.lowest = here;
      if (here.error > found.highest.error) found.highest = here;
    }
  }
  for (testing::Deviation* end : {&found.lowest, &found.highest}) {
    end->place = "x = " + show(end->x) + (zs.size() > 1 ? ", z = " + show(end->z) : "");
  }
  found.rounding = noise({{}, {heights.lower, heights.upper}});

  // Two Gauss points a side integrate the square of a bilinear function exactly.
  const auto nodes = [](const std::vector<double>& lines) {
    std::vector<std::pair<double, double>> all;
    for (std::size_t i = 1; i < lines.size(); ++i) {
      const Interval cell{lines[i - 1], lines[i]};
      for (const double side : {-1, 1}) {
        all.emplace_back(cell.middle() + side * cell.width() / std::sqrt(12.0),
                         cell.width() / 2 / (lines.back() - lines.front()));
      }
    }
    if (all.empty()) all.emplace_back(lines[0], 1);
    return all;
  };
  const std::vector<std::pair<double, double>> along = nodes(xs);
  for (const auto& [z, depth] : nodes(zs)) {
    for (const auto& [x, width] : along)
      found.rms += width * depth * std::pow(guess(x, z) - truth(x, z), 2);
  }
  found.rms = std::sqrt(found.rms);
  return found;
}

/// The ends of the part of `range` that `span` covers, and the points within it.
[[nodiscard]] inline std::vector<double> lines_within(const std::string& name, Interval range,
                                                      Interval span, std::vector<double> points) {
  const Interval inside = intersection(range, span);
  if (range.empty() || inside.empty()) {
    fail("{}: the range {} to {} holds none of the table. Give one that overlaps it.", name,
         range.lower, range.upper);
  }
  std::erase_if(points, [&](double at) { return !inside.contains(at); });
  return merged(std::move(points), {inside.lower, inside.upper});
}

[[nodiscard]] inline testing::Accuracy accuracy_of(const Table& truth, const Table& guess,
                                                   Interval x_range, Interval z_range) {
  const std::string& name = truth.options().name;
  std::vector<double> xs;
  std::vector<double> zs;
  for (const Table* table : {&truth, &guess}) {
    for (const Block& block : table->blocks()) {
      xs.insert(xs.end(), block.points.x.begin(), block.points.x.end());
      if (table->is_surface()) zs.push_back(block.z);
    }
  }
  xs = lines_within(name, x_range, truth.x_span(), std::move(xs));
  zs = lines_within(name, z_range, truth.z_span(), std::move(zs));
  for (const bool last : {false, true}) {
    check_within(guess.options().name, "an end of the range", last ? xs.back() : xs.front(),
                 guess.x_domain());
    check_within(guess.options().name, "an end of z's range", last ? zs.back() : zs.front(),
                 guess.z_domain());
  }
  return accuracy_on_grid(name, xs, zs, truth, guess);
}

}  // namespace headrace::detail

namespace headrace::testing {

/// Over the part of `range` that `truth` has rows for.
template <Convexity Tag, Convexity Other>
[[nodiscard]] Accuracy accuracy(const Curve<Tag>& truth, const Curve<Other>& approximation,
                                Interval range = {}) {
  return detail::accuracy_of(*truth.data(), *approximation.data(), range, {});
}

template <Convexity Tag>
[[nodiscard]] Accuracy accuracy(const Curve<Tag>& truth, Line approximation, Interval range = {}) {
  return detail::accuracy_on_grid(
      truth.name(), detail::lines_within(truth.name(), range, truth.span(), truth.x()), {0},
      *truth.data(), [&](double x, double) { return approximation(x); });
}

template <Convexity Tag, Convexity Other>
[[nodiscard]] Accuracy accuracy(const Surface<Tag>& truth, const Surface<Other>& approximation,
                                Interval x_range = {}, Interval z_range = {}) {
  return detail::accuracy_of(*truth.data(), *approximation.data(), x_range, z_range);
}

/// A curve that stands for the surface at every z, as in the constant approximation.
template <Convexity Tag, Convexity Other>
[[nodiscard]] Accuracy accuracy(const Surface<Tag>& truth, const Curve<Other>& approximation,
                                Interval x_range = {}, Interval z_range = {}) {
  return detail::accuracy_of(*truth.data(), *approximation.data(), x_range, z_range);
}

/// Against a function, this is sampled: at the curve's points, and at 256 steps between each two.
template <RealFunction F, Convexity Tag>
[[nodiscard]] Accuracy accuracy(const F& truth, const Curve<Tag>& approximation,
                                Interval range = {}) {
  const std::vector<double> points =
      detail::lines_within(approximation.name(), range, approximation.span(), approximation.x());
  std::vector<double> xs{points[0]};
  for (std::size_t i = 1; i < points.size(); ++i) {
    for (int k = 255; k >= 0; --k) xs.push_back(points[i] - (points[i] - points[i - 1]) * k / 256);
  }
  return detail::accuracy_on_grid(
      approximation.name(), xs, {0}, [&](double x, double) { return truth(x); },
      *approximation.data());
}

/// What the LP believed of a series against the truth, over the steps. At each step, the least
/// accurate use counts.
[[nodiscard]] inline Accuracy accuracy(const Solution& solution, AnySeries series) {
  const SlotError slot = solution.error(series);
  const std::vector<double> errors = solution.step_errors(series);
  Accuracy found{slot.slot, slot.unit};
  const auto deviation = [&](std::vector<double>::const_iterator at) {
    const std::ptrdiff_t step = at - errors.begin();
    return Deviation{*at, static_cast<double>(step), 0, fmt::format("step {}", step)};
  };
  found.lowest = deviation(std::min_element(errors.begin(), errors.end()));
  found.highest = deviation(std::max_element(errors.begin(), errors.end()));
  for (const double error : errors) found.rms += error * error / static_cast<double>(errors.size());
  found.rms = std::sqrt(found.rms);
  for (const double value : solution.true_values(series))
    found.rounding = std::max(found.rounding, 1e-9 * std::abs(value));
  return found;
}

}  // namespace headrace::testing

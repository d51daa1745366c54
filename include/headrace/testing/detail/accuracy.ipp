/// The definitions of `testing/accuracy.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/testing/accuracy.hpp>

namespace headrace {

namespace testing {

HEADRACE_INLINE const Deviation& Accuracy::worst() const {
  return -lowest.error > highest.error ? lowest : highest;
}

HEADRACE_INLINE Verdict Accuracy::within(double tolerance) const {
  return judge(worst(), max_error(), tolerance);
}

HEADRACE_INLINE Verdict Accuracy::always_under(double tolerance) const {
  return judge(highest, highest.error, tolerance);
}

HEADRACE_INLINE Verdict Accuracy::always_over(double tolerance) const {
  return judge(lowest, -lowest.error, tolerance);
}

HEADRACE_INLINE Verdict Accuracy::rms_within(double tolerance) const {
  check(tolerance);
  return {rms <= tolerance + rounding,
          fmt::format("{}: the RMS error is {}, against {} allowed. The worst is at {}", name,
                      show(rms), show(tolerance), worst().place)};
}

HEADRACE_INLINE void Accuracy::check(double tolerance) const {
  if (!(tolerance >= 0))
    headrace::detail::fail("{}: the tolerance is {}. Give zero or more.", name, tolerance);
}

HEADRACE_INLINE Verdict Accuracy::judge(const Deviation& at, double size, double tolerance) const {
  check(tolerance);
  return {size <= tolerance + rounding,
          fmt::format("{}: {} too {} at {}, against {} allowed", name, show(std::abs(at.error)),
                      at.error < 0 ? "low" : "high", at.place, show(tolerance))};
}

}  // namespace testing

namespace detail {

HEADRACE_INLINE testing::Accuracy accuracy_on_grid(const std::string& name,
                                                   const std::vector<double>& xs,
                                                   const std::vector<double>& zs,
                                                   const Function2d& truth,
                                                   const Function2d& guess) {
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
  found.rounding = noise(heights);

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

HEADRACE_INLINE std::vector<double> lines_within(const std::string& name, Interval range,
                                                 Interval span, std::vector<double> points) {
  const Interval inside = intersection(range, span);
  if (range.empty() || inside.empty()) {
    fail("{}: the range {} to {} holds none of the table. Give one that overlaps it.", name,
         range.lower, range.upper);
  }
  std::erase_if(points, [&](double at) { return !inside.contains(at); });
  return merged(std::move(points), {inside.lower, inside.upper});
}

HEADRACE_INLINE testing::Accuracy accuracy_of(const TableOutline& truth, const TableOutline& guess,
                                              Interval x_range, Interval z_range) {
  const auto both = [](std::vector<double> a, const std::vector<double>& b) {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  };
  const std::vector<double> xs =
      lines_within(truth.name, x_range, truth.x_span, both(truth.xs, guess.xs));
  const std::vector<double> zs =
      lines_within(truth.name, z_range, truth.z_span, both(truth.zs, guess.zs));
  // A table that is too short says so for an end of the range, before any point between.
  static_cast<void>(guess.value(xs.front(), zs.front()));
  static_cast<void>(guess.value(xs.back(), zs.back()));
  return accuracy_on_grid(truth.name, xs, zs, truth.value, guess.value);
}

}  // namespace detail

namespace testing {

HEADRACE_INLINE Accuracy accuracy(const Solution& solution, AnySeries series) {
  constexpr double solver_noise = 1e-9;  // of a value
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
    found.rounding = (std::max)(found.rounding, solver_noise * std::abs(value));
  return found;
}

}  // namespace testing

}  // namespace headrace

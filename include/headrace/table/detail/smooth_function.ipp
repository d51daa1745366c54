/// The definitions of `table/detail/smooth_function.hpp`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/table/detail/smooth_function.hpp>
#include <memory>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Where `value` is the largest within `bracket`, by golden sections.
template <std::invocable<double> Value>
[[nodiscard]] double golden_section(Interval bracket, const Value& value) {
  constexpr int sections = 45;
  constexpr double share = std::numbers::phi - 1;
  for (int k = 0; k < sections; ++k) {
    const double left = bracket.upper - share * bracket.width();
    const double right = bracket.lower + share * bracket.width();
    bracket = value(left) >= value(right) ? Interval{bracket.lower, right}
                                          : Interval{left, bracket.upper};
  }
  return bracket.middle();
}

/// The lines of a grid over a function. Axis 0 is x, and axis 1 is z.
class SampleGrid {
 public:
  SampleGrid(const AnyFunction& function, Interval x, Interval z, int x_steps, int z_steps)
      : function_{function} {
    add_steps(0, x, x_steps);
    add_steps(1, z, z.width() > 0 ? z_steps : 0);
  }

  void add_steps(int axis, Interval range, int steps) {
    for (int i = 0; i < steps; ++i) lines[axis].push_back(range.lower + range.width() * i / steps);
    lines[axis].push_back(range.upper);
    lines[axis] = distinct(std::move(lines[axis]));
  }

  /// The values on the lines that lie within `x`.
  [[nodiscard]] Interval heights(Interval x) const {
    Interval found = nowhere;
    for (const double at : lines[0]) {
      for (std::size_t k = 0; x.contains(at) && k < lines[1].size(); ++k) {
        const double y = function_(at, lines[1][k]);
        found = hull(found, {y, y});
      }
    }
    return found;
  }

  /// Halves the steps of one axis that start `within` a range, until their chords keep `tolerance`.
  /// Returns the least and the most of any chord minus the function.
  Interval refine(int axis, Interval within, double tolerance) {
    const std::size_t most_lines =
        lines[1].size() > 1 ? most_lines_of_surface : most_lines_of_curve;
    for (int halvings = 0;; ++halvings) {
      const std::vector<double>& old = lines[axis];
      std::vector<double> finer{old[0]};
      Interval gap{0, 0};
      for (std::size_t i = 1; i < old.size(); ++i) {
        const Interval step{old[i - 1], old[i]};
        const Interval own = chord_gap(axis, step);
        gap = hull(gap, own);
        if (own.width() > tolerance && within.contains(step.middle()) &&
            step.width() > sliver_width(step))
          finer.push_back(step.middle());
        finer.push_back(step.upper);
      }
      if (finer.size() == old.size() || finer.size() > most_lines || halvings == max_halvings)
        return gap;
      lines[axis] = std::move(finer);
    }
  }

  [[nodiscard]] std::shared_ptr<const Table> table() const {
    std::vector<Block> blocks;
    for (const double z : lines[1]) {
      Block& block = blocks.emplace_back(Block{.z = z});
      for (const double x : lines[0]) block.points.add(x, function_(x, z));
    }
    return std::make_shared<const Table>(std::move(blocks), TableOptions{Beyond::extend});
  }

  std::array<std::vector<double>, 2> lines;

 private:
  static constexpr std::size_t most_lines_of_curve = 20'000;
  static constexpr std::size_t most_lines_of_surface = 300;
  static constexpr int max_halvings = 30;

  [[nodiscard]] Interval chord_gap(int axis, Interval step) const {
    Interval gap{0, 0};
    for (const double across : lines[1 - axis]) {
      const auto f = [&](double at) {
        return axis == 0 ? function_(at, across) : function_(across, at);
      };
      const double first = f(step.lower);
      const double last = f(step.upper);
      for (const double share : {0.25, 0.5, 0.75}) {
        const double off = first + share * (last - first) - f(step.lower + share * step.width());
        if (std::abs(off) > rounding_share * (std::abs(first) + std::abs(last)))
          gap = hull(gap, {off, off});
      }
    }
    return gap;
  }

  const AnyFunction& function_;
};

inline constexpr int first_steps_of_curve = 128;
inline constexpr int first_steps_of_surface = 16;

HEADRACE_INLINE double SmoothFunction::peak(Interval bracket, double z, double sign) const {
  return golden_section(bracket, [&](double x) { return sign * (*this)(x, z); });
}

HEADRACE_INLINE Interval SmoothFunction::image(Interval x, Interval z) const {
  constexpr int sweeps = 4;  // of x and z by turns
  if (std::isinf(x.width() + z.width())) return {};
  const SampleGrid grid{*this, x, z, z.width() > 0 ? first_steps_of_surface : first_steps_of_curve,
                        first_steps_of_surface};
  const auto extreme = [&](double sign) {
    double best = -infinity;
    std::array<double, 2> at{};
    const auto try_point = [&](double at_x, double at_z) {
      const double y = sign * (*this)(at_x, at_z);
      if (y > best) at = {at_x, at_z};
      best = (std::max)(best, y);
    };
    for (const double at_x : grid.lines[0]) {
      for (const double at_z : grid.lines[1]) try_point(at_x, at_z);
    }
    const auto around = [&](int axis, Interval range) {
      const double step = 2 * range.width() / static_cast<double>(grid.lines[axis].size());
      return intersection(range, {at[axis] - step, at[axis] + step});
    };
    for (int k = 0; k < (z.width() > 0 ? sweeps : 1); ++k) {
      try_point(peak(around(0, x), at[1], sign), at[1]);
      if (z.width() > 0)
        try_point(at[0], golden_section(around(1, z),
                                        [&](double at_z) { return sign * (*this)(at[0], at_z); }));
    }
    return sign * best;
  };
  return {extreme(-1), extreme(1)};
}

HEADRACE_INLINE Outline SmoothFunction::outline(const OutlineRequest& request) const {
  constexpr double fineness = 64;  // how many times closer than the pieces the outline is
  constexpr double unseen = 1.5;   // times the gap at the samples, for what lies between them
  constexpr int coarse_steps = 4;
  const Interval operating = rows_for(request.operating, x_domain());
  const Interval x = std::isinf(request.x.width()) ? operating : rows_for(request.x, x_domain());
  const Interval z = request.z.width() > 0 ? rows_for(request.z, z_domain()) : request.z;
  const int x_steps = request.x.width() == 0 ? 2
                      : request.coarse       ? coarse_steps
                      : z.width() > 0        ? first_steps_of_surface
                                             : first_steps_of_curve;
  SampleGrid grid{*this, x, z, x_steps, request.coarse ? coarse_steps : first_steps_of_surface};
  if (operating != x) grid.add_steps(0, operating, x_steps);

  // The outline turns where the function does.
  std::vector<double> turns;
  for (std::size_t i = 2; z.width() == 0 && i < grid.lines[0].size(); ++i) {
    const auto y = [&](std::size_t back) { return (*this)(grid.lines[0][i - back], z.lower); };
    for (const double sign : {1.0, -1.0}) {
      const bool inner = sign * y(1) > sign * y(2) && sign * y(1) >= sign * y(0);
      const bool outer = (i == 2 && sign * y(2) >= sign * y(1)) ||
                         (i + 1 == grid.lines[0].size() && sign * y(0) > sign * y(1));
      if (!inner && !outer) continue;
      const double at = peak({grid.lines[0][i - 2], grid.lines[0][i]}, z.lower, sign);
      const double best = (std::max)({sign * y(0), sign * y(1), sign * y(2)});
      if (add_cancelling(sign * (*this)(at, z.lower), -best) > 0) turns.push_back(at);
    }
  }
  grid.lines[0] = merged(std::move(grid.lines[0]), turns);

  const double tolerance =
      request.tolerance > 0 ? request.tolerance : default_error * grid.heights(operating).width();
  const double close = request.x.width() == 0 ? infinity
                       : request.coarse       ? tolerance / (2 * unseen)
                                              : tolerance / fineness;
  const Interval along_x = grid.refine(0, operating, close);
  const Interval along_z = grid.refine(1, z, tolerance / (2 * unseen));
  const bool covers = std::isfinite(request.x.width() + request.z.width());
  const Interval gap =
      add_scaled(add_scaled({0, 0}, unseen, request.x.width() == 0 ? Interval{0, 0} : along_x),
                 unseen, along_z);
  return {grid.table(), covers ? gap : Interval{}, tolerance * (1 - unseen / fineness)};
}

HEADRACE_INLINE std::vector<Band> SmoothFunction::where(const std::vector<double>& knots, double z,
                                                        const Band& levels) const {
  // The last x that keeps a level, on the way from one that does to one that does not.
  const auto crossing = [&](double keeps, double breaks, Limit level, double sign) {
    for (double middle = std::midpoint(keeps, breaks); middle != keeps && middle != breaks;
         middle = std::midpoint(keeps, breaks))
      (sign * ((*this)(middle, z) - level.value) >= 0 ? keeps : breaks) = middle;
    const double slope = x_slope(keeps, z);
    return Limit{keeps, slope == 0 ? 0 : level.rate / slope};
  };
  std::vector<Band> found;
  double right = (*this)(knots[0], z);
  for (std::size_t i = 1; i < knots.size(); ++i) {
    const double left = std::exchange(right, (*this)(knots[i], z));
    if (intersection(hull({left, left}, {right, right}), levels.interval()).empty()) continue;
    const auto end = [&](std::size_t own, double y, std::size_t other, double open) {
      if (y < levels.lower.value) return crossing(knots[other], knots[own], levels.lower, 1);
      if (y > levels.upper.value) return crossing(knots[other], knots[own], levels.upper, -1);
      return Limit{own == 0 || own + 1 == knots.size() ? open : knots[own], 0};
    };
    Band part{end(i - 1, left, i, -infinity), end(i, right, i - 1, infinity)};
    part.upper.value =
        (std::max)(part.upper.value, part.lower.value);  // an equality, but for rounding
    if (!found.empty() && found.back().upper.value >= part.lower.value) {
      found.back().upper = part.upper;
    } else {
      found.push_back(part);
    }
  }
  return found;
}

}  // namespace headrace::detail

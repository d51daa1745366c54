/// The lambda method: a surface as weights on the points of a grid.
///
///     (x, z, f) = sum of w_k (x_k, z_k, f_k),   sum of w_k = 1,   w >= 0
///
/// Pushed up, the weights find the concave hull of the points. That is the table only if the points
/// are concave in x and z together. Across each grid line where they are not, it takes binaries.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include <headrace/core/detail/sorted.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <headrace/table/detail/table.hpp>

namespace headrace::detail {

/// Whether pressure alone keeps pieces in order where the slope goes from `before` to `after`.
[[nodiscard]] inline bool keeps_order(Interval before, Interval after, Pressure pressure,
                                      double slack = 0) {
  return (pressure == Pressure::down || before.lower >= after.upper - slack) &&
         (pressure == Pressure::up || before.upper <= after.lower + slack);
}

/// The inner points of `f` at which it bends against the pressure.
[[nodiscard]] inline std::vector<int> wrong_bends(const Polyline& f, Pressure pressure) {
  std::vector<int> found;
  for (int i = 1; i < f.segments(); ++i) {
    if (!keeps_order({f.slope(i - 1), f.slope(i - 1)}, {f.slope(i), f.slope(i)}, pressure))
      found.push_back(i);
  }
  return found;
}

/// Axis 0 is x, and axis 1 is z. The table is bilinear in each cell, and so exact on each grid
/// line.
class Mesh {
 public:
  /// The table's own lines within two finite ranges, and any `more`.
  Mesh(const Table& table, Interval x_range, Interval z_range,
       const std::array<std::vector<double>, 2>& more = {}) {
    const std::vector<double> z_knots = table.z_knots(z_range);
    std::vector<double> x_knots{x_range.lower};
    for (const double z : x_range.width() > 0 ? z_knots : std::vector<double>{}) {
      x_knots = merged(std::move(x_knots), table.section(z).clip(x_range).x);
    }
    std::erase_if(x_knots, [&](double x) { return !x_range.contains(x); });
    lines_ = {merged(std::move(x_knots), more[0]), merged(z_knots, more[1])};
    for (const double z : lines_[1]) {
      for (const double x : lines_[0]) y_.push_back(table(x, z));
    }
    // Only the table's own rows count, and not how far it is extended.
    Interval rows = nowhere;
    for (const Block& block : table.blocks()) rows = hull(rows, block.points.heights());
    noise_ = (std::min)(noise(Polyline{{}, y_}), noise(rows));
  }

  /// Points that are only near a smooth function. With weights on them, the function lies within
  /// the weighted `margins` of the mesh's value.
  Mesh(std::array<std::vector<double>, 2> lines, std::vector<double> y,
       std::vector<Interval> margins)
      : lines_{std::move(lines)}, y_{std::move(y)}, margins_{std::move(margins)} {}

  [[nodiscard]] bool has_margins() const { return !margins_.empty(); }
  [[nodiscard]] Interval margin(int point) const { return margins_[point]; }

  [[nodiscard]] const std::vector<double>& lines(int axis) const { return lines_[axis]; }
  [[nodiscard]] int size(int axis) const { return static_cast<int>(lines_[axis].size()); }
  [[nodiscard]] int points() const { return static_cast<int>(y_.size()); }
  [[nodiscard]] double y(int point) const { return y_[point]; }

  /// The point on line `i` of `axis` and line `across` of the other.
  [[nodiscard]] int point(int axis, int i, int across) const {
    return axis == 0 ? across * size(0) + i : i * size(0) + across;
  }

  /// The line of `axis` that a point is on.
  [[nodiscard]] int line_of(int axis, int point) const {
    return axis == 0 ? point % size(0) : point / size(0);
  }

  [[nodiscard]] Trend trend(int axis) const {
    Interval rises{0, 0};
    for (int k = 0; k < size(1 - axis); ++k) {
      for (int i = 0; i + 1 < size(axis); ++i)
        rises = hull(rises, {rise(axis, i, k), rise(axis, i, k)});
    }
    return rises.lower >= -noise_  ? Trend::rising
           : rises.upper <= noise_ ? Trend::falling
                                   : Trend::turning;
  }

  /// The inner lines of `axis` across which the points bend against the pressure.
  [[nodiscard]] std::vector<int> wrong_bends(int axis, Pressure pressure) const {
    const std::vector<double>& at = lines_[axis];
    const int last = size(1 - axis) - 1;
    const auto slopes = [&](int i, int k) {
      const double a = rise(axis, i, k) / (at[i + 1] - at[i]);
      const double b = rise(axis, i, (std::min)(k + 1, last)) / (at[i + 1] - at[i]);
      return Interval{(std::min)(a, b), (std::max)(a, b)};
    };
    std::vector<int> found;
    for (int i = 1; i + 1 < size(axis); ++i) {
      const double slack = noise_ / (std::max)(at[i + 1] - at[i], at[i] - at[i - 1]);
      bool kept = true;
      for (int k = 0; k <= last && kept; ++k) {
        const double rounding = has_margins() ? rounding_share * std::abs(y_[point(axis, i, k)]) /
                                                    (std::min)(at[i + 1] - at[i], at[i] - at[i - 1])
                                              : 0;
        kept = keeps_order(slopes(i - 1, k), slopes(i, k), pressure, slack + rounding);
      }
      if (!kept) found.push_back(i);
    }
    return found;
  }

  /// The most by which a triangle of a cell differs from the table, which is in its middle.
  [[nodiscard]] double max_error() const {
    double most = 0;
    for (int k = 0; k + 1 < size(1); ++k) {
      for (int i = 0; i + 1 < size(0); ++i) most = (std::max)(most, std::abs(twist(i, k)));
    }
    return most <= noise_ ? 0 : most / 4;
  }

  /// How far the higher of a cell's two triangulations lies above the table, or the lower below it.
  [[nodiscard]] double gap(double x, double z, Pressure pressure) const {
    if (size(0) < 2 || size(1) < 2) return 0;
    const auto [i, u] = locate(0, x);
    const auto [k, v] = locate(1, z);
    const double most = (std::min)(u, v) - u * v;
    const double least = (std::max)(0.0, u + v - 1) - u * v;
    return twist(i, k) * ((twist(i, k) > 0) == (pressure == Pressure::up) ? most : least);
  }

 private:
  [[nodiscard]] double rise(int axis, int i, int across) const {
    return y_[point(axis, i + 1, across)] - y_[point(axis, i, across)];
  }

  [[nodiscard]] double twist(int i, int k) const { return rise(0, i, k + 1) - rise(0, i, k); }

  /// The cell, and the share of the way across it.
  [[nodiscard]] std::pair<int, double> locate(int axis, double value) const {
    const std::vector<double>& at = lines_[axis];
    const int i =
        static_cast<int>(std::upper_bound(at.begin() + 1, at.end() - 1, value) - at.begin()) - 1;
    return {i, std::clamp((value - at[i]) / (at[i + 1] - at[i]), 0.0, 1.0)};
  }

  std::array<std::vector<double>, 2> lines_;
  std::vector<double> y_;
  std::vector<Interval> margins_;
  double noise_ = 0;
};

}  // namespace headrace::detail

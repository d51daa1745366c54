/// A mesh that encloses a smooth function, for a solve that is to give a true bound.
///
/// Each point has a margin, which sampling finds. Between each two knots of a curve stands a point
/// in the middle of their chord, whose margin covers the curve on both sides. A surface's points
/// take those of the cells around them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/linearize/detail/function_in_use.hpp>
#include <iterator>
#include <memory>
#include <utility>
#include <vector>

namespace headrace::detail {

class SmoothMesh {
 public:
  /// The arguments have a finite reach. `more` are lines to add to the first few.
  [[nodiscard]] static Mesh of(const FunctionInUse& use,
                               const std::array<std::vector<double>, 2>& more) {
    SmoothMesh made{use};
    const bool twisted = use.z_reach.width() > 0;
    made.lines_ = {
        merged(even(use.x_reach, twisted ? first_cells_of_surface : first_cells_of_curve), more[0]),
        merged(even(use.z_reach, first_cells_of_surface), more[1])};
    if (const Polyline* each = use.function->unit_curve()) {
      made.enclose_shared(*each, use.z_reach);
    } else {
      twisted ? made.enclose_surface() : made.enclose_curve();
    }
    return {std::move(made.lines_), std::move(made.y_), std::move(made.margins_)};
  }

 private:
  static constexpr int first_cells_of_curve = 4;
  static constexpr int first_cells_of_surface = 2;
  static constexpr int samples_of_curve = 8;
  static constexpr int samples_of_surface = 4;

  /// Times the gap at the samples, for what lies between them.
  static constexpr double unseen_of_curve = 1.05;
  static constexpr double unseen_of_surface = 1.25;

  explicit SmoothMesh(const FunctionInUse& use) : f_{*use.function}, outline_{use.table()} {}

  [[nodiscard]] static std::vector<double> even(Interval range, int cells) {
    std::vector<double> lines{range.upper};
    for (int k = 0; k < cells; ++k) lines.push_back(range.lower + range.width() * k / cells);
    return distinct(std::move(lines));
  }

  /// Equal steps across a cell, and the outline's own lines in it, which see what is narrower.
  [[nodiscard]] std::vector<double> samples(int axis, Interval cell, int steps) const {
    std::vector<double> all = even(cell, steps);
    const std::vector<double> own =
        axis == 0 ? outline_.blocks()[0].points.x : outline_.z_knots(cell);
    std::copy_if(own.begin(), own.end(), std::back_inserter(all),
                 [&](double at) { return cell.contains(at); });
    return all;
  }

  [[nodiscard]] static double beyond_rounding(double truth, double mesh, double size) {
    return std::abs(truth - mesh) > cancellation_share * size ? truth - mesh : 0;
  }

  void enclose_curve() {
    constexpr double near_end = 1e-3;  // of a cell. There the slope at the knot shows
    constexpr double nearest_to_end = 1e-13;
    const double z = lines_[1][0];
    const Polyline& outline = outline_.blocks()[0].points;
    std::vector<double> turns;
    for (int i = 1; i < outline.segments(); ++i) {
      if (outline.slope(i - 1) * outline.slope(i) < 0) turns.push_back(outline.x[i]);
    }
    const std::vector<double> knots = merged(std::exchange(lines_[0], {}), turns);
    const auto add = [&](double x, double y, Interval margin) {
      lines_[0].push_back(x);
      y_.push_back(y);
      margins_.push_back(margin);
    };
    add(knots[0], f_(knots[0], z), {0, 0});
    for (std::size_t i = 1; i < knots.size(); ++i) {
      const Interval cell{knots[i - 1], knots[i]};
      const double first = y_.back();
      const double last = f_(cell.upper, z);
      const auto off = [&](double x) {
        return unseen_of_curve *
               beyond_rounding(f_(x, z), std::lerp(first, last, (x - cell.lower) / cell.width()),
                               std::abs(first) + std::abs(last));
      };
      const auto weight = [&](double x) {
        return 2 * (std::min)(x - cell.lower, cell.upper - x) / cell.width();
      };  // of the middle point
      std::vector<double> points = samples(0, cell, samples_of_curve);
      for (double share = 0.25; share > nearest_to_end; share /= 2)
        points.insert(points.end(),
                      {cell.lower + share * cell.width(), cell.upper - share * cell.width()});
      Interval middle{0, 0};
      for (const double x : points)
        middle =
            weight(x) < near_end ? middle : hull(middle, {off(x) / weight(x), off(x) / weight(x)});
      // Where the curve is far steeper at a knot than a little way off, as a root is, the knot
      // covers the rest.
      std::array<Interval, 2> ends{margins_.back(), {0, 0}};
      for (const double x : points) {
        if (weight(x) >= near_end) continue;
        const double rest =
            2 *
            (off(x) - Interval{weight(x) * middle.lower, weight(x) * middle.upper}.clamp(off(x)));
        ends[x < cell.middle() ? 0 : 1] = hull(ends[x < cell.middle() ? 0 : 1], {rest, rest});
      }
      margins_.back() = ends[0];
      add(cell.middle(), (first + last) / 2, middle);
      add(cell.upper, last, ends[1]);
    }
  }

  /// The count is whole, so only its lines matter. On each, the function bends only where the
  /// units' curve does.
  void enclose_shared(const Polyline& each, Interval counts) {
    const int least = static_cast<int>(std::ceil(counts.lower));
    lines_[1].clear();
    for (int n = least; n <= std::max<double>(least, counts.upper); ++n) {
      lines_[1].push_back(n);
      lines_[0] = merged(std::move(lines_[0]), {n * each.x.front(), n * each.x.back()});
    }
    const std::vector<double>& xs = lines_[0];
    for (const double n : lines_[1]) {
      const std::size_t first = y_.size();
      for (const double x : xs) y_.push_back(f_(x, n));
      margins_.resize(y_.size(), {0, 0});
      const Polyline chords{xs, {y_.begin() + static_cast<std::ptrdiff_t>(first), y_.end()}};
      for (int k = 0; n > 0 && k < each.size(); ++k) {
        const double off =
            beyond_rounding(n * each.y[k], chords(n * each.x[k]), n * std::abs(each.y[k]));
        for (const int beside : {0, 1}) {
          Interval& margin = margins_[first + chords.segment(n * each.x[k]) + beside];
          margin = hull(margin, {off, off});
        }
      }
    }
  }

  void enclose_surface() {
    const std::size_t across = lines_[0].size();
    for (const double z : lines_[1]) {
      for (const double x : lines_[0]) y_.push_back(f_(x, z));
    }
    margins_.assign(y_.size(), {0, 0});
    for (std::size_t k = 1; k < lines_[1].size(); ++k) {
      const Interval zs{lines_[1][k - 1], lines_[1][k]};
      for (std::size_t i = 1; i < across; ++i) {
        enclose_cell(
            {lines_[0][i - 1], lines_[0][i]}, zs,
            {(k - 1) * across + i - 1, (k - 1) * across + i, k * across + i - 1, k * across + i});
      }
      // With x known there is one line of it, which is a cell of no width.
      if (across == 1) enclose_cell({lines_[0][0], lines_[0][0]}, zs, {k - 1, k - 1, k, k});
    }
  }

  void enclose_cell(Interval xs, Interval zs, const std::array<std::size_t, 4>& corners) {
    const auto [a, b, c, d] =
        std::array{y_[corners[0]], y_[corners[1]], y_[corners[2]], y_[corners[3]]};
    const std::vector<double> along_x = samples(0, xs, samples_of_surface);
    Interval margin{0, 0};
    for (const double z : samples(1, zs, samples_of_surface)) {
      for (const double x : along_x) {
        const double u = xs.width() > 0 ? (x - xs.lower) / xs.width() : 0;
        const double mesh =
            std::lerp(std::lerp(a, b, u), std::lerp(c, d, u), (z - zs.lower) / zs.width());
        const double off =
            unseen_of_surface *
            beyond_rounding(f_(x, z), mesh, std::abs(a) + std::abs(b) + std::abs(c) + std::abs(d));
        margin = hull(margin, {off, off});
      }
    }
    for (const std::size_t corner : corners) margins_[corner] = hull(margins_[corner], margin);
  }

  const AnyFunction& f_;
  const Table& outline_;
  std::array<std::vector<double>, 2> lines_;
  std::vector<double> y_;
  std::vector<Interval> margins_;
};

[[nodiscard]] inline Form smooth_mesh_form(const FunctionInUse& use,
                                           const std::array<std::vector<double>, 2>& more) {
  auto mesh = std::make_shared<const Mesh>(SmoothMesh::of(use, more));
  double error = 0;
  for (int k = 0; k < mesh->points(); ++k) error = (std::max)(error, mesh->margin(k).width());
  error += mesh->max_error();
  return {
      .method = Method::lambda, .error = {-error, error}, .ordered = true, .mesh = std::move(mesh)};
}

}  // namespace headrace::detail

/// The data of a curve or a surface, without its tag.
///
/// A surface is blocks of equal z. A curve is one block, and ignores z.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/table/detail/polyline.hpp>

namespace headrace {

/// What a table is past its ends.
enum class Beyond : std::uint8_t {
  error,   ///< undefined. In a model, this bounds the argument to the table
  clamp,   ///< the value at the nearest end
  extend,  ///< the end segment, continued
};

struct TableOptions {
  Beyond beyond = Beyond::error;
  std::string name{};  ///< what errors call the table until a slot names it
};

namespace detail {

/// The points of one z, and where they stood in the user's table.
struct Block {
  double z = 0;
  Polyline points{};
  int first_row = 1;
  bool reversed = false;

  /// The user's row, counted from 1, that is nearest to `x`.
  [[nodiscard]] int row_at(double x) const {
    int i = points.segment(x);
    if (x - points.x[i] > points.x[i + 1] - x) ++i;
    return first_row + (reversed ? points.segments() - i : i);
  }
};

/// Checks the user's points, which may rise or fall in x.
[[nodiscard]] inline Block make_block(std::string_view name, std::vector<double> x,
                                      std::vector<double> y, int first_row = 1) {
  if (x.size() != y.size()) {
    fail("{}: {} x values but {} y values. Give one y for each x.", name, x.size(), y.size());
  }
  if (x.size() < 2) fail("{}: {} point(s). Give at least two.", name, x.size());
  Block block{.points = {std::move(x), std::move(y)}, .first_row = first_row};
  Polyline& f = block.points;
  for (int i = 0; i < f.size(); ++i) {
    if (!std::isfinite(f.x[i]) || !std::isfinite(f.y[i])) {
      fail("{}: row {} is ({}, {}). Give finite numbers.", name, first_row + i, f.x[i], f.y[i]);
    }
  }
  block.reversed = f.x.back() < f.x.front();
  for (int i = 1; i < f.size(); ++i) {
    const int row = first_row + i;
    if (f.x[i] == f.x[i - 1]) {
      fail("{}: rows {} and {} repeat x = {}. Keep one of them.", name, row - 1, row, f.x[i]);
    }
    if ((f.x[i] < f.x[i - 1]) != block.reversed) {
      fail("{}: row {} is out of order (x = {} after {}). Sort the rows by x.", name, row, f.x[i],
           f.x[i - 1]);
    }
    if (!std::isfinite(f.slope(i - 1)) || !std::isfinite(f.x[i] - f.x[0])) {
      fail("{}: the slope or the width up to row {} overflows. Use other units.", name, row);
    }
  }
  if (block.reversed) {
    std::reverse(f.x.begin(), f.x.end());
    std::reverse(f.y.begin(), f.y.end());
  }
  return block;
}

class Table {
 public:
  /// The blocks rise in z.
  Table(std::vector<Block> blocks, TableOptions options)
      : blocks_{std::move(blocks)}, options_{std::move(options)} {
    for (const Block& block : blocks_) x_span_ = hull(x_span_, block.points.span());
  }

  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] const TableOptions& options() const { return options_; }
  [[nodiscard]] bool is_surface() const { return blocks_.size() > 1; }

  /// What the rows cover.
  [[nodiscard]] Interval x_span() const { return x_span_; }
  [[nodiscard]] Interval z_span() const { return {blocks_.front().z, blocks_.back().z}; }

  /// Where the table has a value.
  [[nodiscard]] Interval x_domain() const { return bounded() ? x_span() : Interval{}; }
  [[nodiscard]] Interval z_domain() const {
    return bounded() && is_surface() ? z_span() : Interval{};
  }

  /// The value, continued past the ends unless the table clamps.
  [[nodiscard]] double operator()(double x, double z) const {
    if (clamps()) x = x_span_.clamp(x);
    if (!is_surface()) return blocks_[0].points(x);
    const auto [low, share] = locate(z);
    return (1 - share) * blocks_[low].points(x) + share * blocks_[low + 1].points(x);
  }

  /// The derivative in x. At a table point, the mean of the slopes on its two sides.
  [[nodiscard]] double x_slope(double x, double z) const {
    if (clamps() && !x_span_.contains(x)) return 0;
    if (!is_surface()) return blocks_[0].points.slope_at(x);
    const auto [low, share] = locate(z);
    return (1 - share) * blocks_[low].points.slope_at(x) +
           share * blocks_[low + 1].points.slope_at(x);
  }

  /// The derivative in z. On a block, the mean of the slopes on its two sides.
  [[nodiscard]] double z_slope(double x, double z) const {
    if (!is_surface() || (clamps() && !z_span().contains(z))) return 0;
    if (clamps()) x = x_span_.clamp(x);
    const auto above = [&](int i) {
      return (blocks_[i + 1].points(x) - blocks_[i].points(x)) / (blocks_[i + 1].z - blocks_[i].z);
    };
    const auto [low, share] = locate(z);
    return low > 0 && share == 0 ? (above(low - 1) + above(low)) / 2 : above(low);
  }

  /// The function of x at one z, between the ends of the table.
  [[nodiscard]] Polyline slice(double z) const {
    if (!is_surface()) return blocks_[0].points;
    const auto [low, share] = locate(z);
    std::vector<double> knots{x_span_.lower, x_span_.upper};
    if (share != 1) knots = merged(std::move(knots), blocks_[low].points.x);
    if (share != 0) knots = merged(std::move(knots), blocks_[low + 1].points.x);
    Polyline f;
    for (const double x : knots) f.add(x, (*this)(x, z));
    return f;
  }

  /// The function of x at one z, for every x: a clamped end shows as a flat segment.
  [[nodiscard]] Polyline section(double z) const {
    Polyline f = slice(z);
    if (clamps()) {
      f.x.insert(f.x.begin(), x_span_.lower - x_span_.width());
      f.y.insert(f.y.begin(), double{f.y.front()});
      f.add(x_span_.upper + x_span_.width(), f.y.back());
    }
    return f;
  }

  /// The z values whose sections bound all sections over `range`: its ends and the blocks between.
  [[nodiscard]] std::vector<double> z_knots(Interval range) const {
    if (!is_surface()) return {0};
    std::vector<double> knots;
    for (const double end : {range.lower, range.upper}) {
      if (std::isfinite(end)) knots.push_back(end);
    }
    for (const Block& block : blocks_) {
      if (range.contains(block.z)) knots.push_back(block.z);
    }
    return distinct(std::move(knots));
  }

  /// Whether z can run off without end over `range`, taking the value with it.
  [[nodiscard]] bool runs_off(Interval range) const {
    return is_surface() && !clamps() && std::isinf(range.width());
  }

  /// The block nearest to `z`.
  [[nodiscard]] const Block& nearest_block(double z) const {
    if (!is_surface()) return blocks_[0];
    const auto [low, share] = locate(z);
    return blocks_[share > 0.5 ? low + 1 : low];
  }

 private:
  [[nodiscard]] bool bounded() const { return options_.beyond == Beyond::error; }
  [[nodiscard]] bool clamps() const { return options_.beyond == Beyond::clamp; }

  /// The lower of the two blocks around `z`, and the share that the upper one has.
  [[nodiscard]] std::pair<int, double> locate(double z) const {
    if (clamps()) z = z_span().clamp(z);
    const auto high = std::partition_point(blocks_.begin() + 1, blocks_.end() - 1,
                                           [&](const Block& block) { return block.z <= z; });
    const auto low = high - 1;
    return {static_cast<int>(low - blocks_.begin()), (z - low->z) / (high->z - low->z)};
  }

  std::vector<Block> blocks_;
  TableOptions options_;
  Interval x_span_ = nowhere;
};

/// Throws unless `value` is a number within `domain`. `what` says whose value it is.
inline void check_within(std::string_view name, std::string_view what, double value,
                         Interval domain) {
  if (!std::isfinite(value)) fail("{}: {} is {}. Give a finite number.", name, what, value);
  if (nearly_contains(domain, value)) return;
  fail(
      "{}: {} is {}, outside the table ({} to {}). Stay within it, add rows, or set Beyond::clamp "
      "or Beyond::extend.",
      name, what, show(value), show(domain.lower), show(domain.upper));
}

}  // namespace detail
}  // namespace headrace

/// The definitions of `table/detail/table.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/table/detail/table.hpp>

namespace headrace::detail {

HEADRACE_INLINE int Block::row_at(double x) const {
  int i = points.segment(x);
  if (x - points.x[i] > points.x[i + 1] - x) ++i;
  return first_row + (reversed ? points.segments() - i : i);
}

HEADRACE_INLINE Block make_block(std::string_view name, std::vector<double> x,
                                 std::vector<double> y, int first_row) {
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

HEADRACE_INLINE Table::Table(std::vector<Block> blocks, TableOptions options)
    : AnyFunction{Family::table, blocks.size() > 1},
      blocks_{std::move(blocks)},
      options_{std::move(options)} {
  for (const Block& block : blocks_) x_span_ = hull(x_span_, block.points.span());
  if (options_.beyond == Beyond::error) set_domain(x_span_, is_surface() ? z_span() : Interval{});
}

HEADRACE_INLINE Interval Table::image(Interval x, Interval z) const {
  if (runs_off(z)) return {};
  Interval range = nowhere;
  for (const double knot : z_knots(z)) range = hull(range, section(knot).image(x));
  return range;
}

HEADRACE_INLINE double Table::z_slope(double x, double z) const {
  if (!is_surface() || (clamps() && !z_span().contains(z))) return 0;
  if (clamps()) x = x_span_.clamp(x);
  const auto above = [&](int i) {
    return (blocks_[i + 1].points(x) - blocks_[i].points(x)) / (blocks_[i + 1].z - blocks_[i].z);
  };
  const auto [low, share] = locate(z);
  return low > 0 && share == 0 ? (above(low - 1) + above(low)) / 2 : above(low);
}

HEADRACE_INLINE Polyline Table::slice(double z) const {
  if (!is_surface()) return blocks_[0].points;
  const auto [low, share] = locate(z);
  std::vector<double> knots{x_span_.lower, x_span_.upper};
  if (share != 1) knots = merged(std::move(knots), blocks_[low].points.x);
  if (share != 0) knots = merged(std::move(knots), blocks_[low + 1].points.x);
  Polyline f;
  for (const double x : knots) f.add(x, (*this)(x, z));
  return f;
}

HEADRACE_INLINE Polyline Table::section(double z) const {
  Polyline f = slice(z);
  if (clamps()) {
    f.x.insert(f.x.begin(), x_span_.lower - x_span_.width());
    f.y.insert(f.y.begin(), double{f.y.front()});
    f.add(x_span_.upper + x_span_.width(), f.y.back());
  }
  return f;
}

HEADRACE_INLINE std::vector<double> Table::z_knots(Interval range) const {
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

HEADRACE_INLINE bool Table::runs_off(Interval range) const {
  return is_surface() && !clamps() && std::isinf(range.width());
}

HEADRACE_INLINE const Block& Table::nearest_block(double z) const {
  if (!is_surface()) return blocks_[0];
  const auto [low, share] = locate(z);
  return blocks_[share > 0.5 ? low + 1 : low];
}

HEADRACE_INLINE std::shared_ptr<const Table> make_curve(std::vector<double> x,
                                                        std::vector<double> y,
                                                        TableOptions options) {
  if (options.name.empty()) options.name = "curve";
  std::vector<Block> blocks{make_block(options.name, std::move(x), std::move(y))};
  return std::make_shared<const Table>(std::move(blocks), std::move(options));
}

}  // namespace headrace::detail

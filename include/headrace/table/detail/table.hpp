/// The data of a curve or a surface, without its tag.
///
/// A surface is blocks of equal z. A curve is one block, and ignores z.
#pragma once

#include <algorithm>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/table/detail/any_function.hpp>
#include <headrace/table/detail/polyline.hpp>
#include <headrace/table/table.hpp>

namespace headrace::detail {

/// The points of one z, and where they stood in the user's table.
struct Block {
  double z = 0;
  Polyline points{};
  int first_row = 1;
  bool reversed = false;

  /// The user's row, counted from 1, that is nearest to `x`.
  [[nodiscard]] int row_at(double x) const;
};

/// Checks the user's points, which may rise or fall in x.
[[nodiscard]] Block make_block(std::string_view name, std::vector<double> x, std::vector<double> y,
                               int first_row = 1);

class Table final : public AnyFunction {
 public:
  /// The blocks rise in z.
  Table(std::vector<Block> blocks, TableOptions options);

  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] const TableOptions& options() const { return options_; }

  /// What the rows cover.
  [[nodiscard]] Interval x_span() const { return x_span_; }
  [[nodiscard]] Interval z_span() const { return {blocks_.front().z, blocks_.back().z}; }

  /// The value, continued past the ends unless the table clamps.
  [[nodiscard]] double operator()(double x, double z) const override {
    if (clamps()) x = x_span_.clamp(x);
    if (!is_surface()) return blocks_[0].points(x);
    const auto [low, share] = locate(z);
    return (1 - share) * blocks_[low].points(x) + share * blocks_[low + 1].points(x);
  }

  /// The derivative in x. At a table point, the mean of the slopes on its two sides.
  [[nodiscard]] double x_slope(double x, double z) const override {
    if (clamps() && !x_span_.contains(x)) return 0;
    if (!is_surface()) return blocks_[0].points.slope_at(x);
    const auto [low, share] = locate(z);
    return (1 - share) * blocks_[low].points.slope_at(x) +
           share * blocks_[low + 1].points.slope_at(x);
  }

  /// The derivative in z. On a block, the mean of the slopes on its two sides.
  [[nodiscard]] double z_slope(double x, double z) const override;

  [[nodiscard]] Interval image(Interval x, Interval z) const override;

  [[nodiscard]] Outline outline(const OutlineRequest& request) const override {
    return {.tolerance = request.tolerance};
  }

  /// The function of x at one z, between the ends of the table.
  [[nodiscard]] Polyline slice(double z) const;

  /// The function of x at one z, for every x: a clamped end shows as a flat segment.
  [[nodiscard]] Polyline section(double z) const;

  /// The z values whose sections bound all sections over `range`: its ends and the blocks between.
  [[nodiscard]] std::vector<double> z_knots(Interval range) const;

  /// Whether z can run off without end over `range`, taking the value with it.
  [[nodiscard]] bool runs_off(Interval range) const;

  /// The block nearest to `z`.
  [[nodiscard]] const Block& nearest_block(double z) const;

 private:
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

[[nodiscard]] std::shared_ptr<const Table> make_curve(std::vector<double> x, std::vector<double> y,
                                                      TableOptions options);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/table.ipp>
#endif

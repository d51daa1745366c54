/// A table of y against x and z, such as power against flow and head.
///
/// It is blocks of equal z, each with its own x values. It is read by interpolating in x in the two
/// blocks around z, and then in z. A block that is shorter than the others follows its end segment.
///
/// The tag speaks of x alone, at any fixed z.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/table/curve.hpp>

namespace headrace {

/// The points of a surface at one z.
struct SurfaceBlock {
  double z = 0;             ///< the second argument, which all of the block's points share
  std::vector<double> x{};  ///< two or more distinct values, which all rise or all fall
  std::vector<double> y{};  ///< the value at each x
};

namespace detail {

[[nodiscard]] std::shared_ptr<const Table> make_surface(std::vector<SurfaceBlock> given,
                                                        TableOptions options);

[[nodiscard]] std::vector<SurfaceBlock> blocks_of_columns(const std::vector<double>& z,
                                                          const std::vector<double>& x,
                                                          const std::vector<double>& y,
                                                          const std::string& name);

[[nodiscard]] std::vector<SurfaceBlock> blocks_of(const Table& table);

}  // namespace detail

/// A table of y against x and z, with a tag that claims its shape in x. It is immutable and cheap
/// to copy.
template <Convexity Tag>
class Surface {
 public:
  using Curvature = Tag;  ///< the shape in x that is claimed for it

  /// Makes a surface from its blocks. The tag is not checked here.
  /// @throws Error unless there are two or more blocks, their z values are finite and all rise or
  /// all fall, and each block's points would make a `Curve`.
  explicit Surface(std::vector<SurfaceBlock> blocks, TableOptions options = {})
      : table_{detail::make_surface(std::move(blocks), std::move(options))} {}

  /// Makes a surface from blocks in braces, with default options. It throws in the same cases.
  Surface(std::initializer_list<SurfaceBlock> blocks) : Surface(std::vector(blocks)) {}

  /// Shares the points of `other` under another tag, which is not checked here.
  template <Convexity Other>
  explicit Surface(const Surface<Other>& other) : table_{detail::Access::table(other)} {}

  // There is no move, so that no surface is ever left without points.
  Surface(const Surface&) = default;
  Surface& operator=(const Surface&) = default;
  ~Surface() = default;

  /// Makes a surface from the three columns of a table in which rows of equal z follow each other.
  /// @throws Error if the columns differ in length, or the constructor refuses the blocks.
  [[nodiscard]] static Surface from_columns(const std::vector<double>& z,
                                            const std::vector<double>& x,
                                            const std::vector<double>& y,
                                            TableOptions options = {}) {
    std::vector<SurfaceBlock> blocks = detail::blocks_of_columns(z, x, y, options.name);
    return Surface(std::move(blocks), std::move(options));
  }

  /// The blocks, in rising z and x.
  [[nodiscard]] std::vector<SurfaceBlock> blocks() const { return detail::blocks_of(*table_); }

  /// The interval from the smallest x of any block to the largest.
  [[nodiscard]] Interval x_span() const { return table_->x_span(); }
  /// The interval from the smallest z to the largest.
  [[nodiscard]] Interval z_span() const { return table_->z_span(); }

  /// The x at which it has a value: `x_span()`, or all numbers if it clamps or extends.
  [[nodiscard]] Interval x_domain() const { return table_->x_domain(); }
  /// The z at which it has a value: `z_span()`, or all numbers if it clamps or extends.
  [[nodiscard]] Interval z_domain() const { return table_->z_domain(); }

  /// The value at (x, z), by interpolation in x and then in z.
  /// @throws Error if `x` or `z` is not finite, or is outside its domain by more than rounding.
  [[nodiscard]] double operator()(double x, double z) const {
    check_point(x, z);
    return (*table_)(x, z);
  }

  /// The derivative by z. At the z of a block, it is the mean of the slopes on the two sides.
  /// @throws Error if `x` or `z` is not finite, or is outside its domain by more than rounding.
  [[nodiscard]] double z_slope(double x, double z) const {
    check_point(x, z);
    return table_->z_slope(x, z);
  }

  /// The curve of y against x at one z.
  /// @throws Error if `z` is not finite, or is outside its domain by more than rounding.
  [[nodiscard]] Curve<Tag> at(double z) const {
    check_point(x_span().lower, z);
    detail::Polyline f = table_->slice(z);
    return {std::move(f.x), std::move(f.y), table_->options()};
  }

  /// The surface in which each block is replaced by the lowest concave curve on or above it.
  [[nodiscard]] Surface<Concave> concave_envelope() const { return envelope<Concave>(); }

  /// The surface in which each block is replaced by the highest convex curve on or below it.
  [[nodiscard]] Surface<Convex> convex_envelope() const { return envelope<Convex>(); }

  /// The shape in x that the points have, whatever the tag says.
  /// @throws Error if a range misses the table, or the tolerance is negative.
  [[nodiscard]] Shape shape(const ShapeOptions& options = {}) const {
    return detail::shape_of(*table_, options);
  }

  /// Checks that the points have the shape in x that the tag claims.
  /// @throws Error if they do not, a range misses the table, or the tolerance is negative.
  void check(const ShapeOptions& options = {}) const {
    detail::check_shape(*table_, Tag::shape, options, {name()});
  }

  /// What messages call the surface: the name in its options, or else "surface".
  [[nodiscard]] const std::string& name() const { return table_->options().name; }

 private:
  friend struct detail::Access;

  void check_point(double x, double z) const {
    detail::check_within(name(), "x", x, table_->x_domain());
    detail::check_within(name(), "z", z, table_->z_domain());
  }

  template <Convexity Wanted>
  [[nodiscard]] Surface<Wanted> envelope() const {
    std::vector<SurfaceBlock> all;
    for (const detail::Block& block : table_->blocks()) {
      detail::Polyline f = detail::envelope(table_->slice(block.z), Wanted::shape);
      all.push_back({block.z, std::move(f.x), std::move(f.y)});
    }
    return Surface<Wanted>(std::move(all), table_->options());
  }

  std::shared_ptr<const detail::Table> table_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/surface.ipp>
#endif

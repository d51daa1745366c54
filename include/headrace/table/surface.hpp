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
  double z = 0;
  std::vector<double> x{};
  std::vector<double> y{};
};

namespace detail {

[[nodiscard]] std::shared_ptr<const Table> make_surface(std::vector<SurfaceBlock> given,
                                                        TableOptions options);

}  // namespace detail

/// Immutable, and cheap to copy.
template <Convexity Tag>
class Surface {
 public:
  using Curvature = Tag;

  /// Two or more blocks, which all rise or all fall in z.
  explicit Surface(std::vector<SurfaceBlock> blocks, TableOptions options = {})
      : table_{detail::make_surface(std::move(blocks), std::move(options))} {}

  Surface(std::initializer_list<SurfaceBlock> blocks) : Surface(std::vector(blocks)) {}

  /// The same points under another claim.
  template <Convexity Other>
  explicit Surface(const Surface<Other>& other) : table_{detail::Access::table(other)} {}

  // There is no move, so that no surface is ever left without points.
  Surface(const Surface&) = default;
  Surface& operator=(const Surface&) = default;
  ~Surface() = default;

  /// From the three columns of a table in which rows of equal z follow each other.
  [[nodiscard]] static Surface from_columns(const std::vector<double>& z,
                                            const std::vector<double>& x,
                                            const std::vector<double>& y,
                                            TableOptions options = {}) {
    if (z.size() != x.size() || z.size() != y.size()) {
      detail::fail("{}: the columns have {}, {} and {} rows. Make them equally long.",
                   options.name.empty() ? "surface" : options.name, z.size(), x.size(), y.size());
    }
    std::vector<SurfaceBlock> blocks;
    for (std::size_t i = 0; i < z.size(); ++i) {
      if (i == 0 || z[i] != z[i - 1]) blocks.push_back({.z = z[i]});
      blocks.back().x.push_back(x[i]);
      blocks.back().y.push_back(y[i]);
    }
    return Surface(std::move(blocks), std::move(options));
  }

  /// The blocks, in rising z and x.
  [[nodiscard]] std::vector<SurfaceBlock> blocks() const {
    std::vector<SurfaceBlock> all;
    for (const detail::Block& block : table_->blocks()) {
      all.push_back({block.z, block.points.x, block.points.y});
    }
    return all;
  }

  /// From the smallest x of any block to the largest.
  [[nodiscard]] Interval x_span() const { return table_->x_span(); }
  [[nodiscard]] Interval z_span() const { return table_->z_span(); }

  /// Where it has a value: its spans, or everywhere if it clamps or extends.
  [[nodiscard]] Interval x_domain() const { return table_->x_domain(); }
  [[nodiscard]] Interval z_domain() const { return table_->z_domain(); }

  [[nodiscard]] double operator()(double x, double z) const {
    check_point(x, z);
    return (*table_)(x, z);
  }

  /// The derivative in z. On a block, the mean of the slopes on its two sides.
  [[nodiscard]] double z_slope(double x, double z) const {
    check_point(x, z);
    return table_->z_slope(x, z);
  }

  /// y against x at one z.
  [[nodiscard]] Curve<Tag> at(double z) const {
    check_point(x_span().lower, z);
    detail::Polyline f = table_->slice(z);
    return {std::move(f.x), std::move(f.y), table_->options()};
  }

  /// Each block replaced by the lowest concave curve on or above it.
  [[nodiscard]] Surface<Concave> concave_envelope() const { return envelope<Concave>(); }

  /// Each block replaced by the highest convex curve on or below it.
  [[nodiscard]] Surface<Convex> convex_envelope() const { return envelope<Convex>(); }

  /// The shape in x that the points have, whatever the tag says.
  [[nodiscard]] Shape shape(const ShapeOptions& options = {}) const {
    return detail::shape_of(*table_, options);
  }

  /// Throws unless the points have the shape that the tag claims.
  void check(const ShapeOptions& options = {}) const {
    detail::check_shape(*table_, Tag::shape, options, {name()});
  }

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

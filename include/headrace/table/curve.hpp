/// A table of y against x, read by linear interpolation.
///
///     hr::Curve<hr::Concave> pool{{0, 20, 100}, {200, 210, 235}};
///     pool(10);        // 205
///     pool.x_at(210);  // 20
///
/// The tag is a claim, and the constructor does not check it: a table need have its shape only
/// over the range where it is used. `Model::slot` checks it there.
#pragma once

#include <concepts>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/core/convexity.hpp>
#include <headrace/core/detail/access.hpp>
#include <headrace/core/detail/checks.hpp>
#include <headrace/table/curvature.hpp>
#include <headrace/table/detail/inverse.hpp>
#include <headrace/table/detail/shape_check.hpp>
#include <headrace/table/table.hpp>

namespace headrace {

/// A table of y against x, with a tag that claims its shape. It is immutable and cheap to copy.
template <Convexity Tag>
class Curve {
 public:
  using Curvature = Tag;  ///< the shape that is claimed for it

  /// Makes a curve through the points (x[i], y[i]). The tag is not checked here.
  /// @throws Error unless there are two or more points, one y for each x, all are finite, and the x
  /// values are distinct and all rise or all fall.
  Curve(std::vector<double> x, std::vector<double> y, TableOptions options = {})
      : table_{detail::make_curve(std::move(x), std::move(y), std::move(options))} {}

  /// Shares the points of `other` under another tag, which is not checked here.
  template <Convexity Other>
  explicit Curve(const Curve<Other>& other) : table_{detail::Access::table(other)} {}

  // There is no move, so that no curve is ever left without points.
  Curve(const Curve&) = default;
  Curve& operator=(const Curve&) = default;
  ~Curve() = default;

  /// The x of each point, in rising order, even if they were given falling.
  [[nodiscard]] const std::vector<double>& x() const { return points().x; }
  /// The y of each point, in the order of `x()`.
  [[nodiscard]] const std::vector<double>& y() const { return points().y; }

  /// The interval from the first x to the last.
  [[nodiscard]] Interval span() const { return table_->x_span(); }
  /// What the curve does past its first and last points.
  [[nodiscard]] Beyond beyond() const { return table_->options().beyond; }

  /// Where it has a value: its span, or everywhere if it clamps or extends.
  [[nodiscard]] Interval domain() const { return table_->x_domain(); }

  /// The value at `x`, by linear interpolation.
  /// @throws Error if `x` is not finite, or is outside the domain by more than rounding.
  [[nodiscard]] double operator()(double x) const {
    detail::check_within(name(), "x", x, table_->x_domain());
    return (*table_)(x, 0);
  }

  /// The derivative at `x`. At a table point, it is the mean of the slopes on the two sides.
  /// @throws Error if `x` is not finite, or is outside the domain by more than rounding.
  [[nodiscard]] double slope(double x) const {
    detail::check_within(name(), "x", x, table_->x_domain());
    return table_->x_slope(x, 0);
  }

  /// The stretches of x, in rising order, where the curve lies within `levels`.
  /// @throws Error if `levels` is empty.
  [[nodiscard]] std::vector<Interval> where(Interval levels) const {
    if (levels.empty()) {
      detail::fail("{}: the levels {} to {} are no interval. Put the lower one first.", name(),
                   levels.lower, levels.upper);
    }
    return detail::where(table_->section(0), table_->x_domain(), levels);
  }

  /// The one x at which the curve equals `y`.
  /// @throws Error if no x gives `y`, or more than one does.
  [[nodiscard]] double x_at(double y) const {
    constexpr double point_width = 1e-9;  // of the span: a narrower stretch is one x
    const bool extends = beyond() == Beyond::extend;
    detail::check_within(name(), "y", y, extends ? Interval{} : points().heights());
    const std::vector<Interval> found =
        detail::where(points(), extends ? Interval{} : span(), {y, y});
    if (found.size() != 1 || !(found[0].width() <= point_width * span().width())) {
      detail::fail("{}: {} x gives y = {}. Use where() to list them.", name(),
                   found.empty() ? "no" : "more than one", y);
    }
    return found[0].lower;
  }

  /// The curve of x against y. Whether a concave curve's inverse is convex depends on whether it
  /// rises, so claim that yourself: `Curve<Convex>{curve.inverse()}`.
  /// @throws Error unless the curve strictly rises or strictly falls throughout.
  [[nodiscard]] Curve<std::conditional_t<std::same_as<Tag, Linear>, Linear, Nonconvex>> inverse()
      const {
    return {y(), x(), {beyond(), "the inverse of " + name()}};
  }

  /// The lowest concave curve on or above this one, over `range`.
  /// @throws Error if `range` holds no stretch of the table.
  [[nodiscard]] Curve<Concave> concave_envelope(Interval range = {}) const {
    return envelope<Concave>(range);
  }

  /// The highest convex curve on or below this one, over `range`.
  /// @throws Error if `range` holds no stretch of the table.
  [[nodiscard]] Curve<Convex> convex_envelope(Interval range = {}) const {
    return envelope<Convex>(range);
  }

  /// The shape that the points have, whatever the tag says.
  /// @throws Error if the range misses the table, or the tolerance is negative.
  [[nodiscard]] Shape shape(const ShapeOptions& options = {}) const {
    return detail::shape_of(*table_, options);
  }

  /// Checks that the points have the shape that the tag claims.
  /// @throws Error if they do not, the range misses the table, or the tolerance is negative.
  void check(const ShapeOptions& options = {}) const {
    detail::check_shape(*table_, Tag::shape, options, {name()});
  }

  /// What messages call the curve: the name in its options, or else "curve".
  [[nodiscard]] const std::string& name() const { return table_->options().name; }

 private:
  friend struct detail::Access;

  [[nodiscard]] const detail::Polyline& points() const { return table_->blocks()[0].points; }

  template <Convexity Wanted>
  [[nodiscard]] Curve<Wanted> envelope(Interval range) const {
    const Interval inside = intersection(range, span());
    if (range.empty() || !(inside.width() > 0)) {
      detail::fail("{}: the range {} to {} holds none of the table. Give one that overlaps it.",
                   name(), range.lower, range.upper);
    }
    detail::Polyline f = detail::envelope(points().clip(inside), Wanted::shape);
    return {std::move(f.x), std::move(f.y), table_->options()};
  }

  std::shared_ptr<const detail::Table> table_;
};

}  // namespace headrace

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

/// Immutable, and cheap to copy.
template <Convexity Tag>
class Curve {
 public:
  using Curvature = Tag;

  /// The x values must be distinct, and all rise or all fall.
  Curve(std::vector<double> x, std::vector<double> y, TableOptions options = {})
      : table_{detail::make_curve(std::move(x), std::move(y), std::move(options))} {}

  /// The same points under another claim.
  template <Convexity Other>
  explicit Curve(const Curve<Other>& other) : table_{detail::Access::table(other)} {}

  // There is no move, so that no curve is ever left without points.
  Curve(const Curve&) = default;
  Curve& operator=(const Curve&) = default;
  ~Curve() = default;

  /// The points, in rising x.
  [[nodiscard]] const std::vector<double>& x() const { return points().x; }
  [[nodiscard]] const std::vector<double>& y() const { return points().y; }

  /// From the first x to the last.
  [[nodiscard]] Interval span() const { return table_->x_span(); }
  [[nodiscard]] Beyond beyond() const { return table_->options().beyond; }

  /// Where it has a value: its span, or everywhere if it clamps or extends.
  [[nodiscard]] Interval domain() const { return table_->x_domain(); }

  [[nodiscard]] double operator()(double x) const {
    detail::check_within(name(), "x", x, table_->x_domain());
    return (*table_)(x, 0);
  }

  /// The derivative. At a table point, the mean of the slopes on its two sides.
  [[nodiscard]] double slope(double x) const {
    detail::check_within(name(), "x", x, table_->x_domain());
    return table_->x_slope(x, 0);
  }

  /// The stretches of x, in rising order, where the curve lies within `levels`.
  [[nodiscard]] std::vector<Interval> where(Interval levels) const {
    if (levels.empty()) {
      detail::fail("{}: the levels {} to {} are no interval. Put the lower one first.", name(),
                   levels.lower, levels.upper);
    }
    return detail::where(table_->section(0), table_->x_domain(), levels);
  }

  /// The one x at which the curve equals `y`.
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

  /// x against y, for a curve that rises or falls throughout. Whether a concave curve's inverse is
  /// convex depends on which, so claim it: `Curve<Convex>{curve.inverse()}`.
  [[nodiscard]] Curve<std::conditional_t<std::same_as<Tag, Linear>, Linear, Nonconvex>> inverse()
      const {
    return {y(), x(), {beyond(), "the inverse of " + name()}};
  }

  /// The lowest concave curve on or above this one, over `range`.
  [[nodiscard]] Curve<Concave> concave_envelope(Interval range = {}) const {
    return envelope<Concave>(range);
  }

  /// The highest convex curve on or below this one, over `range`.
  [[nodiscard]] Curve<Convex> convex_envelope(Interval range = {}) const {
    return envelope<Convex>(range);
  }

  /// The shape that the points have, whatever the tag says.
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

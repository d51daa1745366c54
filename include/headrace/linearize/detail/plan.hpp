/// Every way in which one slot can be linearized, and the choice among them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/linearize/detail/form.hpp>
#include <headrace/linearize/options.hpp>
#include <headrace/linearize/piecewise.hpp>
#include <headrace/linearize/strategy.hpp>

namespace headrace::detail {

/// A table where a model uses it.
struct TableInUse {
  std::shared_ptr<const Table> table{};
  Shape shape = Shape::nonconvex;
  Interval x_reach{};  ///< what the argument's bounds and the table's ends leave of x
  Interval z_reach{};
};

/// Throws unless the options fit the table, and the table has its shape where they put it to use.
inline void check_options(const TableInUse& use, const SlotOptions& options, const Labels& labels) {
  const Table& table = *use.table;
  const LpParam& points = options.points;
  if (options.prefer.empty())
    fail("{}: the preference order is empty. List a method.", labels.name);
  if (!(options.max_error >= 0)) {
    fail("{}: max_error is {}. Give zero or more.", labels.name, options.max_error);
  }
  if (points.tangent)
    check_within(labels.name, "the tangent point", *points.tangent, table.x_domain());
  if (points.line) check_line_points(labels.name, *points.line, table.x_domain());
  if (points.z) {
    if (!table.is_surface()) fail("{}: a curve has no z. Leave points.z out.", labels.name);
    check_within(labels.name, "the fixed z", *points.z, table.z_domain());
  }
  Interval range = intersection(use.x_reach, options.range);
  if (options.range.empty() || range.empty() || range.lower == infinity ||
      range.upper == -infinity) {
    fail(
        "{}: the range {} to {} misses the values that the argument can take in the table, {} to "
        "{}. Give one that overlaps them.",
        labels.name, options.range.lower, options.range.upper, use.x_reach.lower,
        use.x_reach.upper);
  }
  if (!points.piecewise.empty()) {
    check_piece_points(labels.name, points.piecewise, table.x_domain());
    range = hull(range, {points.piecewise.front(), points.piecewise.back()});
  }
  const Interval z_range = points.z ? hull(use.z_reach, {*points.z, *points.z}) : use.z_reach;
  check_shape(table, use.shape, {range, z_range, options.curvature_tolerance}, labels);
}

/// The part of `f` that pieces are made of. They count from their first point, which would lose all
/// digits at a far bound. So they start with the rows then, and the first piece goes on from there.
[[nodiscard]] inline Polyline part_for_pieces(const Polyline& f, Interval range) {
  constexpr double far_off = 1e5;  // times the width of the rows
  const bool distant =
      range.lower < f.x.front() - far_off * f.span().width() && range.upper > f.x.front();
  return f.clip({distant ? -infinity : range.lower, range.upper});
}

/// Both arguments must have a finite reach.
[[nodiscard]] inline Form mesh_form(const TableInUse& use,
                                    const std::array<std::vector<double>, 2>& more = {}) {
  auto mesh = std::make_shared<const Mesh>(*use.table, use.x_reach, use.z_reach, more);
  const double error = mesh->max_error();
  return {
      .method = Method::lambda, .error = {-error, error}, .ordered = true, .mesh = std::move(mesh)};
}

class Plan {
 public:
  Plan(TableInUse use, const SlotOptions& options) : use_{std::move(use)}, prefer_{options.prefer} {
    const Table& table = *use_.table;
    const bool x_known = use_.x_reach.width() == 0;
    const LpParam given = x_known ? LpParam{.z = options.points.z} : options.points;
    const Interval range = x_known ? use_.x_reach : intersection(use_.x_reach, options.range);
    const Interval inside = within(range, table.x_span());
    const Interval z_inside = within(use_.z_reach, table.z_span());

    Form base;
    base.z0 = use_.z_reach.width() > 0 ? given.z.value_or(z_inside.middle()) : use_.z_reach.lower;
    const Polyline f = table.section(base.z0);
    const double touch = given.tangent.value_or(inside.middle());
    if (options.approximation == Approximation::multiple && use_.z_reach.width() > 0) {
      base.z_slope = table.z_slope(touch, base.z0);
    }

    tangent_ = base;
    tangent_.method = Method::tangent;
    tangent_.points = {touch, touch};
    // A clamped table's flat continuation has no say in the slope at its end.
    const double slope =
        table.x_span().contains(touch) ? table.slice(base.z0).slope_at(touch) : f.slope_at(touch);
    tangent_.line = line_through(touch, f(touch), slope);
    const bool through_origin = table.x_span().contains(0) && f(0) == 0;
    tangent_allowed_ = given.tangent.has_value() || !through_origin;

    line_ = tangent_;
    line_.method = Method::line;
    line_.points = given.line.value_or(inside);
    if (line_.points.width() > 0) line_.line = secant(f, line_.points);

    pieces_ = base;
    pieces_.method = Method::piecewise;
    if (use_.shape != Shape::nonconvex) {
      // The envelope keeps the slopes in order where the table has its shape only within a
      // tolerance.
      const bool automatic = given.piecewise.empty();
      const Polyline ordered =
          envelope(automatic ? part_for_pieces(f, range) : sample(f, given.piecewise), use_.shape);
      pieces_.pieces =
          thin(ordered, (automatic ? options.max_error : 0) + LocalNoise{ordered}.least() / 2);
      if (pieces_.pieces.segments() == 1) {
        pieces_.points = pieces_.pieces.span();
        pieces_.line = secant(pieces_.pieces, pieces_.points);
        pieces_.pieces = {};
      }
    }

    section_ = base;
    section_.method = Method::substitution;
    section_.pieces = f;
    inverse_ = Inverse{f, use_.x_reach};
    wants_mesh_ = options.approximation == Approximation::lambda && use_.z_reach.width() > 0;
    if (wants_mesh_ && std::isfinite(use_.x_reach.width() + use_.z_reach.width()))
      mesh_ = mesh_form(use_);
    invertible_ = base.z_slope == 0 && !x_known && !wants_mesh_;

    for (Form* form : {&tangent_, &line_, &pieces_, &section_}) {
      form->error = error_range(*form, table, use_.x_reach, use_.z_reach);
    }
  }

  [[nodiscard]] const TableInUse& use() const { return use_; }
  /// If so, its form has no mesh only where an argument has no bounds.
  [[nodiscard]] bool wants_mesh() const { return wants_mesh_; }
  [[nodiscard]] const Inverse& inverse() const { return inverse_; }

  [[nodiscard]] const Form& form(Method method) const {
    if (method == Method::substitution) return section_;
    if (method == Method::piecewise) return pieces_;
    if (method == Method::lambda) return mesh_;
    return method == Method::line ? line_ : tangent_;
  }

  /// Whether a use can take `method`. `alone` says that it is the one term of a constraint.
  [[nodiscard]] bool admits(Method method, Pressure pressure, bool alone) const {
    if (method == Method::substitution) return alone && invertible_;
    if (method == Method::lambda) return false;  // it is no matter of preference
    if (method == Method::piecewise)
      return strategy(use_.shape, pressure) != Strategy::line_or_tangent;
    return method == Method::line || tangent_allowed_;
  }

  [[nodiscard]] bool prefers(Method method) const {
    return std::find(prefer_.begin(), prefer_.end(), method) != prefer_.end();
  }

  /// The first method in the slot's order that a use admits.
  [[nodiscard]] std::optional<Method> choose(Pressure pressure, bool alone) const {
    for (const Method method : prefer_) {
      if (admits(method, pressure, alone)) return method;
    }
    return std::nullopt;
  }

 private:
  /// The part of `range` that the rows cover. If they cover none of it, its nearest end.
  [[nodiscard]] static Interval within(Interval range, Interval rows) {
    return {range.clamp(rows.lower), range.clamp(rows.upper)};
  }

  TableInUse use_;
  std::vector<Method> prefer_;
  Form tangent_;
  Form line_;
  Form pieces_;
  Form section_;
  Form mesh_;
  Inverse inverse_;
  bool wants_mesh_ = false;
  bool tangent_allowed_ = true;
  bool invertible_ = true;
};

}  // namespace headrace::detail

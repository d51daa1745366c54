/// Forms that are exact at one point, for refinement.
///
/// A slope is the secant over a window around the point. A wide window sees past the small kinks
/// of a rounded table, and a narrow one gives the derivative.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/linearize/detail/plan.hpp>

namespace headrace::detail {

/// A value of an argument, and how far to each side its slope is taken.
struct Window {
  double at = 0;
  double reach = 0;
};

class LocalPlan {
 public:
  explicit LocalPlan(FunctionInUse use) : use_{std::move(use)} {
    const Table& table = use_.table();
    if (use_.shape == Shape::nonconvex || use_.shape == Shape::linear ||
        !use_.function->facets().empty())
      return;
    if (use_.x_reach.width() == 0 || table.runs_off(use_.z_reach)) return;
    // A table that has its shape only within a tolerance has no pieces that are both in order and
    // true at the point.
    if (violation(table, use_.shape, {use_.x_reach, use_.z_reach}, {}).worst.points > 0) return;
    if (use_.function->is_smooth()) {
      pieces_ = 2 * smooth_pieces + 1;
      return;
    }
    const std::vector<double> knots = table.z_knots(use_.z_reach);
    int most = 0;
    for (std::size_t k = 0; k < knots.size(); ++k) {
      const double z = (knots[k] + knots[k == 0 ? 0 : k - 1]) / 2;
      most = (std::max)(most, table.section(z).clip(use_.x_reach).segments());
    }
    pieces_ = (std::min)(
        most, 2 * static_cast<int>(std::bit_width(static_cast<unsigned>(most))) + standing_pieces);
  }

  /// How many columns each form with pieces takes. Below 2, there is no such form.
  [[nodiscard]] int pieces() const { return pieces_; }

  [[nodiscard]] Form line(Window x, Window z) const {
    const AnyFunction& f = *use_.function;
    if (const Polyline* each = f.unit_curve()) return shared_line(*each, x, z.at);
    Form form = base(x, z);
    form.method = Method::tangent;
    form.points = {x.at, x.at};
    const Interval ends = ends_of(x, use_.x_reach, use_.table().x_span());
    const bool secant = takes_secant(x, ends);
    form.line = line_through(x.at, f(x.at, form.z0),
                             secant ? slope(f(ends.lower, form.z0), f(ends.upper, form.z0), ends)
                                    : f.x_slope(x.at, form.z0));
    return form;
  }

  /// The table's own points near x, and ever fewer of them further off.
  [[nodiscard]] Form piecewise(Window x, Window z) const {
    Form form = base(x, z);
    form.method = Method::piecewise;
    const Polyline all = use_.function->is_smooth()
                             ? sampled_near(x, z.at)
                             : part_for_pieces(use_.table().section(z.at), use_.x_reach);
    const int here = all.segment(x.at);
    for (int i = 0; i < all.size(); ++i) {
      const auto steps = static_cast<unsigned>(i <= here ? here - i : i - here - 1);
      const bool end = i == 0 || i == all.segments();
      if (all.segments() <= pieces_ || end || steps == 0 || std::has_single_bit(steps)) {
        form.pieces.add(all.x[i], all.y[i]);
      }
    }
    // Where a linearized z has strayed from the table, the section may have lost its shape.
    form.pieces = envelope(form.pieces, use_.shape);
    while (form.pieces.segments() > pieces_) {
      const int farthest = here > all.segments() / 2 ? 1 : form.pieces.segments() - 1;
      form.pieces.x.erase(form.pieces.x.begin() + farthest);
      form.pieces.y.erase(form.pieces.y.begin() + farthest);
    }
    form.spare_columns = pieces_ - form.pieces.segments();
    return form;
  }

 private:
  /// The shortest step over which a slope is taken, as a share of what the table's rows cover.
  static constexpr double least_step = 1e-6;
  /// A window that the argument's bounds cut to less than this share is taken whole.
  static constexpr double least_window = 1e-7;
  /// A slope in z that is a smaller share of the usual one is noise.
  static constexpr double least_z_slope = 1e-6;
  /// The piece at the point, and one to each end. The others double in width to each side.
  static constexpr int standing_pieces = 3;

  /// A smooth function has this many pieces to each side of the point, and one more for where it
  /// turns.
  static constexpr int smooth_pieces = 7;

  [[nodiscard]] Form base(Window x, Window z) const {
    const AnyFunction& f = *use_.function;
    const Table& table = use_.table();
    Form form{.z0 = f.facets().empty() ? z.at : 0, .z_slope = use_.z_rate(), .error = {}};
    if (!table.is_surface() || use_.z_reach.width() == 0) return form;
    const Interval ends = ends_of(z, use_.z_reach, table.z_span());
    const auto z_slope = [&](double at) {
      return takes_secant(z, ends) ? slope(f(at, ends.lower), f(at, ends.upper), ends)
                                   : f.z_slope(at, z.at);
    };
    form.z_slope = z_slope(x.at);
    // Flow that is zero but for a solver's noise would give a coefficient made of that noise.
    const double least = f.is_table() ? least_z_slope : rounding_share;
    if (std::abs(form.z_slope) < least * std::abs(z_slope(table.x_span().upper))) form.z_slope = 0;
    return form;
  }

  /// The line of each unit, times their number.
  [[nodiscard]] static Form shared_line(const Polyline& each, Window total, double count) {
    const double at = count > 0 ? total.at / count : each.x[0];
    const Interval ends =
        count > 0 ? ends_of({at, total.reach / count}, each.span(), each.span()) : each.span();
    const Line line = line_through(at, each(at), slope(each(ends.lower), each(ends.upper), ends));
    return {.method = Method::tangent,
            .line = {0, line.slope},
            .points = {total.at, total.at},
            .z_slope = line.intercept,
            .error = {}};
  }

  /// A formula has no small kinks to see past, so its own derivative serves unless the move was
  /// wide.
  [[nodiscard]] bool takes_secant(Window window, Interval ends) const {
    const AnyFunction& f = *use_.function;
    return f.is_table() || (f.family() != AnyFunction::Family::product &&
                            window.reach >= ends.width() / 2 * (1 - least_step));
  }

  /// Points of a smooth function: the nearest about as far as the last move, and the others ever
  /// further apart.
  [[nodiscard]] Polyline sampled_near(Window x, double z) const {
    constexpr double farthest = 1e3;  // times the argument's size. Past that, the end pieces go on
    constexpr double nearest = 1e-5;  // of the farthest
    const Interval rows = use_.table().x_span();
    const double size = (std::max)(
        {std::abs(x.at), std::isfinite(x.reach) ? x.reach : 0, least_step * rows.width()});
    const Interval covered =
        intersection(hull(rows, {x.at, x.at}), {x.at - farthest * size, x.at + farthest * size});
    const double least = nearest * (std::min)(covered.width(), size);
    std::vector<double> points{x.at};
    for (const double room : {covered.lower - x.at, covered.upper - x.at}) {
      if (std::abs(room) < least) continue;
      const double first =
          (std::max)((std::min)(x.reach / 2, std::abs(room) / smooth_pieces), least) /
          std::abs(room);
      for (int k = 0; k < smooth_pieces; ++k)
        points.push_back(x.at +
                         room * std::pow(first, static_cast<double>(k) / (smooth_pieces - 1)));
    }
    const Polyline& outline = use_.table().nearest_block(z).points;
    const auto turn = use_.shape == Shape::concave
                          ? std::max_element(outline.y.begin(), outline.y.end())
                          : std::min_element(outline.y.begin(), outline.y.end());
    if (const double at = outline.x[turn - outline.y.begin()]; covered.contains(at))
      points.push_back(at);
    Polyline f;
    for (const double at : distinct(std::move(points))) f.add(at, (*use_.function)(at, z));
    return f;
  }

  /// The window stays where the argument can go, so at a bound the slope is the inward one.
  [[nodiscard]] static Interval ends_of(Window window, Interval reach, Interval rows) {
    const double half = (std::max)(window.reach, least_step * rows.width());
    const Interval whole{window.at - half, window.at + half};
    const Interval inside = intersection(whole, hull(reach, {window.at, window.at}));
    return inside.width() > least_window * rows.width() ? inside : whole;
  }

  [[nodiscard]] static double slope(double first, double last, Interval ends) {
    return add_cancelling(last, -first) / ends.width();
  }

  FunctionInUse use_;
  int pieces_ = 0;
};

}  // namespace headrace::detail

/// What is certain about a function within a box of its arguments.
///
/// A table is known at its knots. A smooth function is known from three values and its tag, or from
/// the slope that the user has stated. Nothing here rests on sampling.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/storage/data.hpp>
#include <headrace/table/detail/table.hpp>
#include <memory>
#include <vector>

namespace headrace::detail::bounding {

/// Within a box, the function is x_rate x + z_rate z plus something within `offset`.
struct Slab {
  double x_rate = 0;
  double z_rate = 0;
  Interval offset{};
};

/// As `add_scaled`, for any factor.
[[nodiscard]] constexpr Interval add_times(Interval sum, double factor, Interval part) {
  return factor == 0 ? sum : add_scaled(sum, factor, part);
}

class Enclosure {
 public:
  /// `slot` must outlive this. A kink is taken without its z, which it only adds.
  explicit Enclosure(const Quantity& slot) : slot_{&slot}, function_{slot.function} {
    const AnyFunction& f = *slot.function;
    if (is_kink()) function_ = make_curve({-1, 0, 1}, {f(-1, 0), 0, f(1, 0)}, {Beyond::extend});
    if (function_->is_table()) table_ = static_cast<const Table*>(function_.get());
  }

  [[nodiscard]] bool is_kink() const { return !slot_->function->facets().empty(); }
  [[nodiscard]] bool is_surface() const { return function_->is_surface(); }
  [[nodiscard]] double operator()(double x, double z) const { return (*function_)(x, z); }

  /// The option that it lacks for a slab over these ranges. Null if there is none.
  [[nodiscard]] const char* missing_option(Interval x, Interval z) const {
    if (!function_->is_smooth()) return nullptr;
    if (is_surface() && z.width() > 0 && std::isinf(slot_->options.max_z_slope))
      return "max_z_slope";
    return x.width() > 0 && !has_tag(x) && std::isinf(slot_->options.max_slope) ? "max_slope"
                                                                                : nullptr;
  }

  /// Whether its slabs are as thick as a stated slope allows, wherever its values lie.
  [[nodiscard]] bool rests_on_slope(Interval x, Interval z) const {
    return function_->is_smooth() &&
           ((x.width() > 0 && !has_tag(x)) || (is_surface() && z.width() > 0));
  }

  /// The ranges are finite.
  [[nodiscard]] Slab slab(Interval x, Interval z) const {
    if (const Polyline* each = function_->unit_curve()) return shared_slab(*each, x, z);
    if (function_->is_smooth()) return smooth_slab(x, z);
    if (table_ == nullptr) {
      const double twist = x.width() * z.width() / 4;
      const double corner = -x.middle() * z.middle();
      return {z.middle(), x.middle(), {corner - twist, corner + twist}};
    }
    const Table& f = *table_;
    Slab made;
    if (x.width() > 0) made.x_rate = (f(x.upper, z.middle()) - f(x.lower, z.middle())) / x.width();
    if (is_surface() && z.width() > 0)
      made.z_rate = (f(x.middle(), z.upper) - f(x.middle(), z.lower)) / z.width();
    made.offset = table_offsets(made, x, z);
    return made;
  }

  /// The values that it can take. The ranges may be open.
  [[nodiscard]] Interval image(Interval x, Interval z) const {
    constexpr int parts = 8;
    const bool finite = std::isfinite(x.width() + (is_surface() ? z.width() : 0));
    if (table_ != nullptr && finite) return table_offsets({}, x, z);
    if (!function_->is_smooth() || slot_->unnamed) return function_->image(x, z);
    if (!finite || missing_option(x, z) != nullptr) return {};
    Interval found = nowhere;
    for (int k = 0; k < parts; ++k) {
      const Interval part{std::lerp(x.lower, x.upper, 1.0 * k / parts),
                          std::lerp(x.lower, x.upper, (k + 1.0) / parts)};
      const Slab over = smooth_slab(part, z);
      found = hull(found, add_times(add_times(over.offset, over.x_rate, part), over.z_rate, z));
    }
    return found;
  }

  /// What is left of the range of one argument, if the value lies within `y`.
  [[nodiscard]] Interval narrowed(int axis, Interval own, Interval other, Interval y) const {
    if (function_->family() == AnyFunction::Family::product)
      return other.contains(0)
                 ? own
                 : intersection(own, function_->image(y, {1 / other.upper, 1 / other.lower}));
    if (axis == 1 || (is_surface() && other.width() > 0) || !(own.width() > 0)) return own;
    if (function_->is_smooth()) return has_tag(own) ? level_set(own, other.lower, y) : own;
    if (table_ == nullptr) return own;
    const Interval found = preimage(table_->section(other.lower), own, y);
    return found.empty() ? own : found;  // the image has the last word on that
  }

  /// The knot of a table that is nearest to `at`, and strictly inside `range`. It may be `unknown`.
  [[nodiscard]] double knot_near(int axis, Interval range, double at) const {
    double best = unknown;
    const double margin = sliver_width(range) + least_knot_share * range.width();
    const auto offer = [&](double knot) {
      if (knot > range.lower + margin && knot < range.upper - margin &&
          !(std::abs(best - at) <= std::abs(knot - at)))
        best = knot;
    };
    for (std::size_t b = 0; table_ != nullptr && b < table_->blocks().size(); ++b) {
      const Polyline& points = table_->blocks()[b].points;
      const int i = points.segment(at);
      for (const double knot : {points.x[i], points.x[i + 1]})
        offer(axis == 0 ? knot : table_->blocks()[b].z);
    }
    return best;
  }

 private:
  static constexpr double least_knot_share = 1e-9;  ///< of a range, that a knot must cut off

  /// A tag is a claim about the operating range alone.
  [[nodiscard]] bool has_tag(Interval x) const {
    return slot_->shape != Shape::nonconvex && slot_->options.range.contains(x);
  }

  /// A table is straight along each axis between its knots, so any plane is furthest from it at one
  /// of those.
  [[nodiscard]] Interval table_offsets(const Slab& plane, Interval x, Interval z) const {
    const std::vector<Block>& blocks = table_->blocks();
    Interval found = nowhere;
    const auto add = [&](double at, double height) {
      const double offset = (*table_)(at, height) - plane.x_rate * at - plane.z_rate * height;
      found = hull(found, {offset, offset});
    };
    const auto add_section = [&](double height, std::size_t first, std::size_t last) {
      for (const double at : {x.lower, x.upper}) add(at, height);
      for (const double at : {table_->x_span().lower, table_->x_span().upper}) {
        if (x.lower < at && at < x.upper) add(at, height);
      }
      for (std::size_t b = first; b <= last; ++b) {
        const Polyline& points = blocks[b].points;
        for (int i = points.segment(x.lower) + 1; i < points.segments() && points.x[i] < x.upper;
             ++i)
          add(points.x[i], height);
      }
    };
    if (!is_surface()) {
      add_section(0, 0, 0);
      return found;
    }
    std::size_t low = 0;
    while (low + 2 < blocks.size() && blocks[low + 1].z <= z.lower) ++low;
    add_section(z.lower, low, low + 1);
    for (std::size_t b = low; b < blocks.size() && blocks[b].z < z.upper; ++b) {
      if (blocks[b].z > z.lower) add_section(blocks[b].z, b, b);
      low = (std::min)(b, blocks.size() - 2);
    }
    add_section(z.upper, low, low + 1);
    return found;
  }

  /// The least range that holds every x at which `f` is within `y`, or misses it by rounding alone.
  [[nodiscard]] static Interval preimage(const Polyline& f, Interval x, Interval y) {
    Interval found = nowhere;
    for (int i = 0; i < f.segments(); ++i) {
      const Interval rises =
          add_times({y.lower - f.y[i], y.upper - f.y[i]},
                    rounding_share * (std::abs(f.y[i]) + std::abs(f.y[i + 1])), {-1, 1});
      Interval part = intersection(
          x, {i > 0 ? f.x[i] : -infinity, i + 1 < f.segments() ? f.x[i + 1] : infinity});
      if (f.slope(i) != 0)
        part = intersection(part, add_scaled({f.x[i], f.x[i]}, 1 / f.slope(i), rises));
      if (!part.empty() && (f.slope(i) != 0 || rises.contains(0))) found = hull(found, part);
    }
    return found;
  }

  /// The chord of one unit's curve, over the shares that the box allows. The model keeps those
  /// within the curve's span.
  [[nodiscard]] static Slab shared_slab(const Polyline& each, Interval x, Interval z) {
    if (z.upper <= 0) return {0, 0, {0, 0}};
    Interval shares = each.span();
    if (z.lower > 0)
      shares = {shares.clamp(x.lower / (x.lower < 0 ? z.lower : z.upper)),
                shares.clamp(x.upper / (x.upper < 0 ? z.upper : z.lower))};
    const double slope =
        shares.width() > 0 ? (each(shares.upper) - each(shares.lower)) / shares.width() : 0;
    const double base = each(shares.lower) - slope * shares.lower;
    Interval off{0, 0};
    for (int i = each.segment(shares.lower) + 1; i < each.segments() && each.x[i] < shares.upper;
         ++i) {
      const double offset = each.y[i] - slope * each.x[i] - base;
      off = hull(off, {offset, offset});
    }
    return {slope, base, add_scaled({0, 0}, z.upper, off)};
  }

  /// A convex function lies below its chord, and by no more than twice what it does in the middle.
  [[nodiscard]] Slab smooth_slab(Interval x, Interval z) const {
    const double height = is_surface() ? z.middle() : 0;
    const double first = (*this)(x.lower, height);
    const double last = (*this)(x.upper, height);
    const double middle = (*this)(x.middle(), height);
    const double slope = x.width() > 0 ? (last - first) / x.width() : 0;
    const double sag = 2 * middle - first - last;
    Interval off = hull({0, 0}, {sag, sag});
    if (const double most = slot_->options.max_slope; x.width() > 0 && !has_tag(x)) {
      check_slope("max_slope", most, middle, {first, last}, x.width() / 2, x.middle());
      const double peak =
          std::abs(slope) < most ? x.width() * (most - slope * (slope / most)) / 2 : 0;
      off = hull(off, {-peak, peak});
    }
    if (const double most = slot_->options.max_z_slope; is_surface() && z.width() > 0) {
      check_slope("max_z_slope", most, middle,
                  {(*this)(x.middle(), z.lower), (*this)(x.middle(), z.upper)}, z.width() / 2,
                  x.middle());
      off = add_times(off, most * z.width() / 2, {-1, 1});
    }
    return {slope, 0, add_times(off, first - slope * x.lower, {1, 1})};
  }

  void check_slope(const char* option, double most, double middle, std::array<double, 2> ends,
                   double step, double at) const {
    constexpr double leeway = 1e-9;  // of the numbers, for rounding
    for (const double end : ends) {
      if (std::abs(end - middle) >
          most * step + leeway * (std::abs(middle) + most * (step + std::abs(at))))
        fail("{}: its {} is {}, but near x = {} it has a slope of {}. Raise that.", slot_->name,
             option, most, show(at, {}, 6), show(std::abs(end - middle) / step, {}, 6));
    }
  }

  /// Once a convex function rises past a level, it stays there.
  [[nodiscard]] Interval level_set(Interval x, double z, Interval y) const {
    constexpr double least_step = 1e-6;
    constexpr double longest_step = 1e30;
    constexpr int halvings = 12;
    const double sign = slot_->shape == Shape::concave ? -1 : 1;
    const double level = sign > 0 ? y.upper : -y.lower;
    const double start = x.clamp(0);
    const auto value = [&](double at) { return sign * (*this)(at, z); };
    for (const double way : {-1.0, 1.0}) {
      double& end = way < 0 ? x.lower : x.upper;
      double inner = start;
      const auto is_past = [&](double at) { return value(at) > (std::max)(level, value(inner)); };
      for (double step = least_step * (std::max)(1.0, std::abs(start));
           std::isfinite(level) && step < longest_step && way * (end - inner) > 0; step *= 2) {
        double outer = x.clamp(start + way * step);
        if (!is_past(outer)) {
          inner = outer;
          continue;
        }
        for (int k = 0; k < halvings; ++k)
          (is_past((inner + outer) / 2) ? outer : inner) = (inner + outer) / 2;
        end = outer;
        break;
      }
    }
    return x;
  }

  const Quantity* slot_;
  std::shared_ptr<const AnyFunction> function_;
  const Table* table_ = nullptr;
};

}  // namespace headrace::detail::bounding

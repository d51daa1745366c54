/// How a table changes with a step in one argument, as an LP can take it at a point.
///
/// Unlike a secant, it has the table's own slope to each side of the point. A bend that the
/// pressure fills in order is kept where it is. A bend the other way is left out, which only
/// understates what a step gains, but if the point is on one, a side has to be chosen.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <headrace/table/detail/table.hpp>
#include <vector>

namespace headrace::detail {

/// Which bends a section keeps.
enum class Keep : std::uint8_t {
  concave,  ///< for a value that is pushed up
  convex,   ///< for one that is pushed down
  none,     ///< and the step must stay on one segment, which suits any pressure
  all,      ///< which takes binaries
};

/// A part of a step, past a bend.
struct Stretch {
  double width = 0;
  double rate = 0;  ///< what each unit of it adds, beyond the section's `slope`
};

/// The change is `slope` times the step, plus each stretch that the step covers times its rate.
struct SectionNear {
  double slope = 0;
  Interval
      straight{};  ///< the steps that cover no stretch. With none on a side, no step goes further
  std::array<std::vector<Stretch>, 2> stretches{};  ///< to the right and to the left, nearest first
  double choice = 0;  ///< by how much the slopes of the two sides differ, if one was chosen

  /// What the stretches add, if they fill in order.
  [[nodiscard]] double in_order(double step) const {
    double sum = 0;
    double left = step > 0 ? step - straight.upper : straight.lower - step;
    for (const Stretch& stretch : stretches[step > 0 ? 0 : 1]) {
      sum += stretch.rate * std::clamp(left, 0.0, stretch.width);
      left -= stretch.width;
    }
    return sum;
  }
};

/// Where a section is taken.
struct Neighbourhood {
  double at = 0;
  Interval steps{};   ///< how far the argument can move. It is finite, and holds 0
  double sliver = 0;  ///< a shorter distance is none
  /// A bend counts as being at the point if it is within `close`, and moving it there changes no
  /// value by more than `slight`.
  double close = 0;
  double slight = 0;
};

/// A point of a polyline at which its slope changes.
struct Bend {
  double distance = 0;
  double change = 0;  ///< above zero if it is convex
};

/// The bends that a step from `segment` can pass, to the right or else the left, nearest first.
[[nodiscard]] inline std::vector<Bend> bends_from(const Polyline& f, int segment, bool right,
                                                  const Neighbourhood& where) {
  constexpr double least_change = 1e-10;  // of the slopes
  const double furthest = (right ? where.steps.upper : -where.steps.lower) - where.sliver;
  std::vector<Bend> bends;
  for (int i = right ? segment + 1 : segment; i > 0 && i < f.segments(); i += right ? 1 : -1) {
    const double distance = right ? f.x[i] - where.at : where.at - f.x[i];
    if (distance >= furthest) break;
    const double change = f.slope(i) - f.slope(i - 1);
    if (std::abs(change) > least_change * std::abs(f.slope(i)))
      bends.push_back({distance > where.sliver ? distance : 0, change});
  }
  return bends;
}

/// The nearest bends each start a stretch, and of the others ever fewer do.
[[nodiscard]] inline std::vector<Stretch> stretches_of(const std::vector<Bend>& bends,
                                                       double furthest, bool each) {
  constexpr unsigned nearest = 8;
  std::vector<Stretch> stretches;
  double rate = 0;
  for (unsigned k = 0; k < bends.size(); ++k) {
    if (each || k < nearest || std::has_single_bit(k)) stretches.emplace_back();
    stretches.back().width +=
        (k + 1 < bends.size() ? bends[k + 1].distance : furthest) - bends[k].distance;
    stretches.back().rate = rate += bends[k].change;
  }
  return stretches;
}

/// `side` picks the slope to the right of bends that are close and not kept if it is positive, and
/// to the left if it is negative. At zero the point's own segment has the say. Unless `each`, bends
/// that are far off are merged.
[[nodiscard]] inline SectionNear section_near(const Polyline& f, const Neighbourhood& where,
                                              Keep keep, int side, bool each) {
  const Interval inside{where.steps.lower + where.sliver, where.steps.upper - where.sliver};
  const int segment = f.segment(where.at + (inside.empty() ? 0 : inside.clamp(0)));
  SectionNear section{f.slope(segment)};
  const auto kept = [&](const Bend& bend) {
    return keep == Keep::all || keep == (bend.change < 0 ? Keep::concave : Keep::convex);
  };
  for (const int way : {1, -1}) {
    std::vector<Bend> bends = bends_from(f, segment, way > 0, where);
    double end = infinity;
    for (const Bend& bend : bends) {
      const bool chosen = !kept(bend) && bend.distance <= where.close &&
                          std::abs(bend.change) * bend.distance <= where.slight;
      if (chosen) section.choice += std::abs(bend.change);
      if (chosen && side == way) {
        section.slope += way * bend.change;
        if (keep == Keep::none) (way > 0 ? section.straight.lower : section.straight.upper) = 0;
      } else if (kept(bend) || keep == Keep::none) {
        end = (std::min)(end, bend.distance);
      }
    }
    std::erase_if(bends, std::not_fn(kept));
    section.stretches[way > 0 ? 0 : 1] =
        stretches_of(bends, way > 0 ? where.steps.upper : -where.steps.lower, each);
    section.straight =
        intersection(section.straight, way > 0 ? Interval{.upper = end} : Interval{.lower = -end});
  }
  return section;
}

/// A surface along z at one x. A clamped end shows as a flat segment, as in `Table::section`.
[[nodiscard]] inline Polyline section_along_z(const Table& table, double x) {
  const Interval span = table.z_span();
  const bool clamps = table.options().beyond == Beyond::clamp;
  Polyline f;
  if (clamps) f.add(span.lower - span.width(), table(x, span.lower));
  for (const Block& block : table.blocks()) f.add(block.z, table(x, block.z));
  if (clamps) f.add(span.upper + span.width(), table(x, span.upper));
  return f;
}

/// How a smooth function changes with a step along one axis, from `at` and within `steps`.
///
/// Its middle piece is the tangent, out to `first` on each side, so no gain of the first order is
/// hidden. The others are chords that grow in width, up to `most` of them on a side.
[[nodiscard]] inline Polyline changes_along(const AnyFunction& function, int axis,
                                            std::array<double, 2> at, Interval steps, double first,
                                            int most) {
  constexpr double least_ratio = 2;
  constexpr double widest =
      1e5;  // times `first`. From there the last chord goes on, which hides no gain either
  constexpr double least_bend = 1e-11;  // of the value. A smaller gap to the tangent is rounding
  const auto value = [&](double step) {
    return axis == 0 ? function(at[0] + step, at[1]) : function(at[0], at[1] + step);
  };
  const double slope = function.slope_along(axis, at[0], at[1]);
  const double here = value(0);
  Polyline f;
  for (const double way : {-1.0, 1.0}) {
    const double room = way < 0 ? -steps.lower : steps.upper;
    const double ratio =
        (std::max)(least_ratio, std::pow((std::min)(room / first, widest), 1.0 / most));
    double step = first;
    while (step < room &&
           std::abs(value(way * step) - here - way * step * slope) <= least_bend * std::abs(here))
      step *= ratio;
    f.add(way * step, way * step * slope);
    const double offset = step < room ? f.y.back() - value(way * step) : 0;
    for (int k = 0; k < most && step < room; ++k) {
      step = step * ratio * std::sqrt(ratio) < room ? step * ratio : room;
      f.add(way * step, value(way * step) + offset);
    }
    if (way > 0) continue;
    std::reverse(f.x.begin(), f.x.end());
    std::reverse(f.y.begin(), f.y.end());
  }
  return f;
}

}  // namespace headrace::detail

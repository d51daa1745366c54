/// What a miss of a requirement is measured against.
///
/// A bound's own size will do only if the output moves by a fair share of it. A level far above its
/// datum does not, and neither does an output with a huge bound that stands for none.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <headrace/robust/detail/rows.hpp>
#include <headrace/robust/detail/sampler.hpp>

namespace headrace::robust::detail {

struct RowMeasure {
  double size = 1;    ///< what the row's tolerances are a share of
  double origin = 0;  ///< what an optimizer counts the row from, as its tolerances go by the bound
};

/// How far one control moves an output, by its slopes: the median over those that it depends on.
[[nodiscard]] inline double usual_effect(const Layout& layout,
                                         const std::vector<lp::Entry>& slopes) {
  Vector ranged;
  Vector open;
  for (const auto [j, slope] : slopes) {
    const double range = layout.controls[j].width();
    if (slope == 0 || range == 0) continue;
    if (std::isfinite(range))
      ranged.push_back(std::abs(slope) * range);
    else
      open.push_back(std::abs(slope) * (std::max)(std::abs(layout.start[j]), 1.0));
  }
  Vector& effects = ranged.empty() ? open : ranged;
  std::sort(effects.begin(), effects.end());
  return effects.empty() ? 0 : effects[effects.size() / 2];
}

/// `values` are the output's at the nodes, and `sample` is the first node. Both are at the start.
[[nodiscard]] inline RowMeasure measure_row(const Layout& layout, const Row& row,
                                            const Vector& values, const Sample& sample) {
  constexpr double most_over_motion = 100;  // a larger bound says nothing of the output's size
  constexpr double most_spreads = 100;  // so that a miss which is ignored is far below the spread
  constexpr double least_share = 1e-6;  // of a bound or a motion, to stay above its rounding
  const Requirement& own = layout.requirements[row.requirement];
  const Interval bounds = own.bounds;
  if (bounds == Interval{}) return {own.scale.value_or((std::max)(std::abs(values[0]), 1.0))};
  const double nearest = std::abs(values[0] - bounds.lower) <= std::abs(values[0] - bounds.upper)
                             ? bounds.lower
                             : bounds.upper;
  const double distance = std::abs(values[0] - nearest);
  const auto measured = [&](double size) {
    return RowMeasure{size, std::abs(nearest) > (std::max)(size, distance) ? nearest : 0};
  };
  if (own.scale) return measured(*own.scale);

  double by_bounds = 0;
  for (const double end : {bounds.lower, bounds.upper})
    by_bounds = std::isinf(end) ? by_bounds : (std::max)(by_bounds, std::abs(end));
  if (by_bounds == 0) by_bounds = (std::max)(std::abs(values[0]), 1.0);

  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  const double spread = *high - *low;
  double size = by_bounds;
  if (by_bounds > most_over_motion * spread) {
    double motion =
        (std::max)({spread, distance, usual_effect(layout, sample.gradient(row.requirement))});
    // Controls with huge bounds move it far, and its chance of failing still goes by its spread.
    if (row.side != 0 && spread > headrace::detail::rounding_slack({*low, *high}))
      motion = std::clamp(most_spreads * spread, least_share * motion, motion);
    if (motion == 0) motion = 1;
    if (by_bounds > most_over_motion * motion) size = motion;
  }
  // A narrow band that need only hold on average is all but an equation, whose width is no size.
  if (row.side != 0 && bounds.width() > 0) size = (std::min)(size, bounds.width());
  return measured((std::max)(size, least_share * std::abs(nearest)));
}

}  // namespace headrace::robust::detail

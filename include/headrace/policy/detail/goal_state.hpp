/// A goal while its policy is solved.
///
/// Its row is g + shortfall >= target. The shortfall is counted in a unit near the size of the
/// target, and not as a share of the way from a bound, so that a far bound costs it no digits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/model/inspection.hpp>
#include <headrace/policy/priority.hpp>
#include <optional>

namespace headrace::detail {

struct GoalState {
  const Goal* goal = nullptr;
  std::size_t priority = 0;
  Inspection about{};
  double target = 0;  ///< the goal's own. For an objective, its optimum
  double reach = 1;   ///< the shortfall at which its satisfaction is zero
  double size = 1;    ///< the unit of its shortfall, and what its tolerance is a share of
  bool soft = false;  ///< it has no limit, and may fall short by more than its reach
  bool open = false;  ///< it asks for more than is certain already

  Interval own{};         ///< the bounds of its own shortfall, in sizes. Open, it asks for nothing
  bool shares = false;    ///< it takes the shared shortfall of a maximin
  bool rewarded = false;  ///< its own counts in a summation, by pieces of the reward table

  std::optional<double> floor{};     ///< what the LP holds g to, once it is frozen
  std::optional<double> promised{};  ///< what g must truly keep

  /// Whether a constraint on it alone has no error.
  [[nodiscard]] bool is_exact_alone() const { return !about.has_table || about.lone_table; }

  [[nodiscard]] double level(double shortfall) const { return target - shortfall * size; }
  [[nodiscard]] double shortfall(double value) const { return (target - value) / size; }

  void freeze(double value) {
    floor = value;
    own = {shortfall(value), shortfall(value)};
    shares = rewarded = false;
  }

  /// Sets its reach, from the highest of its bound, its `max_shortfall` and what is `frozen` on the
  /// same left side. With none of those it is the size of its target.
  void measure(double frozen) {
    constexpr double no_reach = 1e-11;    // of the numbers in it, which is rounding
    constexpr double most_size = 10;      // times the target
    constexpr double size_at_zero = 1e3;  // at the most, for a target of zero
    target = goal->target;
    const double limit = (std::max)(
        {frozen, about.range.lower, target - goal->options.max_shortfall.value_or(infinity)});
    const double asked = std::abs(add_cancelling(target, -about.constant));
    soft = std::isinf(limit);
    open = soft || target - limit > no_reach * (std::abs(limit) + std::abs(about.constant));
    reach = open && !soft ? target - limit : asked > 0 ? asked : std::abs(about.scale);
    size = (std::min)(reach, asked > 0 ? most_size * asked : size_at_zero * std::abs(about.scale));
  }
};

/// The reward that is lost by a `lack` of satisfaction. Past the table, its first piece goes on.
[[nodiscard]] inline double reward_lost(const std::optional<Curve<Concave>>& reward, double lack) {
  if (!reward) return (std::max)(lack, 0.0);
  double lost = reward->slope(0) * (std::max)(lack - 1, 0.0);
  for (std::size_t k = 1; k < reward->x().size(); ++k) {
    const Interval piece{reward->x()[k - 1], reward->x()[k]};
    lost +=
        reward->slope(piece.middle()) * std::clamp(lack - (1 - piece.upper), 0.0, piece.width());
  }
  return lost;
}

}  // namespace headrace::detail

/// The model with all of a policy's goals in it, at one moment of its solving.
///
/// Every goal has its row and its columns from the start, and waits with its satisfaction free. So
/// all the LPs of a policy have one shape, and each starts from the basis of the last.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/policy/priority.hpp>

namespace headrace::detail {

/// A goal while its policy is solved. Its row is g >= limit + reach (s + shared s).
struct GoalState {
  const Goal* goal = nullptr;
  std::size_t priority = 0;
  Inspection about{};
  double limit = 0;
  double reach = 1;
  Interval own{};         ///< the bounds of its own s. Open, it asks for nothing
  bool shares = false;    ///< it takes the shared s of a maximin
  bool rewarded = false;  ///< its own s counts in a summation, by pieces of the reward table
  std::optional<double> floor{};  ///< what g is frozen at, once that is so

  [[nodiscard]] bool asks() const { return own != Interval{}; }
};

class GoalProgram {
 public:
  GoalProgram(const Model& model, const std::deque<Priority>& priorities)
      : sum_floors(priorities.size()), base_{model}, priorities_{priorities} {
    std::vector<DynamicSum> expressions;
    for (std::size_t p = 0; p < priorities.size(); ++p) {
      if (Access::goals(priorities[p]).empty())
        fail("{}: the priority has no goals. Add one, or leave it out.", priorities[p].name());
      for (const Goal& goal : Access::goals(priorities[p])) {
        goals.push_back({&goal, p});
        expressions.push_back(goal.expression);
      }
    }
    std::vector<Inspection> found = model.inspect(expressions);
    std::map<std::pair<int, bool>, std::size_t> first_on_side;
    for (std::size_t i = 0; i < goals.size(); ++i) {
      GoalState& state = goals[i];
      state.about = std::move(found[i]);
      if (priorities[state.priority].is_objective()) continue;
      const bool later =
          first_on_side.try_emplace(side_of(state), state.priority).first->second < state.priority;
      if (!measure(state, -infinity) && !later) refuse_unlimited(state);
    }
  }

  /// Sets the limits of a priority's goals from what is frozen, and returns those that ask for
  /// more.
  std::vector<GoalState*> open(std::size_t priority) {
    std::map<std::pair<int, bool>, double> frozen;  // in units of the side, times the scale's sign
    for (const GoalState& state : goals) {
      if (!state.floor) continue;
      double& best = frozen.try_emplace(side_of(state), -infinity).first->second;
      best = std::max(best, (*state.floor - state.about.constant) / std::abs(state.about.scale));
    }
    std::vector<GoalState*> opened;
    for (GoalState& state : goals) {
      if (state.priority != priority) continue;
      const auto same = frozen.find(side_of(state));
      const double held = same == frozen.end()
                              ? -infinity
                              : same->second * std::abs(state.about.scale) + state.about.constant;
      const bool objective = priorities_[priority].is_objective();
      if (!objective && !measure(state, held)) refuse_unlimited(state);
      if (objective || state.limit < state.goal->target) opened.push_back(&state);
    }
    return opened;
  }

  struct Built {
    Model model;
    Scalar shared{};
    std::vector<DynamicSum> own{};     ///< for each goal, its own s
    std::vector<DynamicSum> reward{};  ///< and what that is worth
  };

  /// `give` loosens all that is frozen by that much satisfaction, against a solver's rounding.
  [[nodiscard]] Built build(double give = 0) const {
    Built built{base_};
    Model& model = built.model;
    built.shared = model.scalar("shared satisfaction", {.lower = 0, .upper = 1});
    std::vector<DynamicSum> sums(priorities_.size());
    for (const GoalState& state : goals) {
      add_columns(built, state, give);
      sums[state.priority] += built.reward.back();
      const DynamicSum s = built.own.back() + (state.shares ? 1.0 : 0.0) * built.shared;
      const std::string& label = state.goal->options.label;
      model.require(state.goal->expression - state.reach * s >= state.limit, label);
      if (state.about.lone_table && std::isfinite(state.about.range.lower)) {
        // Alone, the table is inverted, so what is frozen holds exactly.
        model.require(state.goal->expression >= (state.floor ? *state.floor - give * state.reach
                                                             : state.about.range.lower),
                      label);
      }
    }
    for (std::size_t p = 0; p < priorities_.size(); ++p) {
      if (priorities_[p].options().weighing != Weighing::summation) continue;
      const Scalar spare = model.scalar(priorities_[p].name() + ".spare",
                                        {.lower = 0, .upper = sum_floors[p] ? give : infinity});
      model.require(sums[p] + spare >= sum_floors[p].value_or(0), priorities_[p].name());
    }
    return built;
  }

  /// What the priorities above one have frozen, and that one's goals, all as plain constraints.
  [[nodiscard]] Model insisting_on(std::size_t priority) const {
    constexpr double as_good_as_met = 1e-8;  // of its satisfaction
    Model model = base_;
    std::vector<DynamicSum> sums(priority);
    for (const GoalState& state : goals) {
      const Goal& goal = *state.goal;
      double level = state.priority == priority ? goal.target : state.floor.value_or(unknown);
      if (goal.target - level <= as_good_as_met * state.reach &&
          !priorities_[state.priority].is_objective())
        level = goal.target;
      if (state.priority > priority) break;
      if (is_known(level)) {
        goal.mirrored ? model.require(-goal.expression <= -level, goal.options.label)
                      : model.require(goal.expression >= level, goal.options.label);
      } else if (state.asks()) {
        Built built{std::move(model)};
        add_columns(built, state, 0);
        built.model.require(goal.expression - state.reach * built.own[0] >= state.limit,
                            goal.options.label);
        sums[state.priority] += built.reward[0];
        model = std::move(built.model);
      }
    }
    for (std::size_t p = 0; p < priority; ++p) {
      if (sum_floors[p]) model.require(sums[p] >= sum_floors[p].value_or(0), priorities_[p].name());
    }
    return model;
  }

  std::vector<GoalState> goals;  ///< in the order of their priorities
  std::vector<std::optional<double>>
      sum_floors;  ///< for a summation that fell short, what it keeps

 private:
  [[nodiscard]] static std::pair<int, bool> side_of(const GoalState& state) {
    return {state.about.side, state.about.scale > 0};
  }

  /// Says whether there is a finite limit to measure from.
  static bool measure(GoalState& state, double frozen) {
    constexpr double no_reach = 1e-11;  // of the numbers in it, which is rounding
    const Goal& goal = *state.goal;
    const double limit = std::max({frozen, state.about.range.lower,
                                   goal.target - goal.options.max_shortfall.value_or(infinity)});
    if (std::isinf(limit)) return false;
    const double reach = goal.target - limit;
    const bool met = reach <= no_reach * (std::abs(limit) + std::abs(state.about.constant));
    state.limit = met ? goal.target : limit;
    if (!met) state.reach = reach;
    return true;
  }

  [[noreturn]] static void refuse_unlimited(const GoalState& state) {
    fail(
        "{}: the goal on {} has no finite limit to measure its satisfaction from. Give its "
        "variables bounds, or give the goal a max_shortfall.",
        state.goal->options.label,
        state.about.text.substr(state.about.text.starts_with("-") &&
                                        state.about.text.find(' ') == std::string::npos
                                    ? 1
                                    : 0));
  }

  void add_columns(Built& built, const GoalState& state, double give) const {
    const std::string name = state.goal->options.label + ".satisfaction";
    const bool inverted =
        state.floor && state.about.lone_table && std::isfinite(state.about.range.lower);
    const Interval own =
        inverted ? Interval{}
                 : Interval{state.own.lower - (state.shares ? 0 : give), state.own.upper};
    DynamicSum& s = built.own.emplace_back();
    DynamicSum& reward = built.reward.emplace_back();
    const std::optional<Curve<Concave>>& table = priorities_[state.priority].options().reward;
    for (std::size_t k = 1; k < (table ? table->x().size() : 2); ++k) {
      const Interval piece = table ? Interval{table->x()[k - 1], table->x()[k]} : Interval{0, 1};
      const Interval bounds = state.rewarded ? Interval{0, piece.width()}
                              : k == 1       ? own
                                             : Interval{0, 0};
      const Scalar part = built.model.scalar(name, {.lower = bounds.lower, .upper = bounds.upper});
      s += part;
      if (state.rewarded) reward += (table ? table->slope(piece.middle()) : 1) * part;
    }
  }

  const Model& base_;
  const std::deque<Priority>& priorities_;
};

}  // namespace headrace::detail

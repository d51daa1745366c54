/// The model with a policy's goals in it, at one moment of its solving.
///
/// It has those of the priority at hand and of all above it, and none from below. So a priority
/// gets the same answer whatever follows it. Each priority adds to the end of the LP before it.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/policy/detail/goal_state.hpp>
#include <headrace/policy/priority.hpp>

namespace headrace::detail {

/// What a summation that fell short may lose of its whole reward.
struct SumLimit {
  double in_lp = 0;
  double promised = 0;
};

class GoalProgram {
 public:
  GoalProgram(const Model& model, const std::deque<Priority>& priorities)
      : sum_limits(priorities.size()), base_{model}, priorities_{priorities} {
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
    for (std::size_t i = 0; i < goals.size(); ++i) {
      goals[i].about = std::move(found[i]);
      if (!priorities[goals[i].priority].is_objective()) goals[i].measure(-infinity);
    }
  }

  /// Makes a priority the one at hand, as if it had never been solved, and measures its goals from
  /// what is frozen. Returns those that ask for more.
  [[nodiscard]] std::vector<GoalState*> open(std::size_t priority) {
    current_ = priority;
    sum_limits[priority].reset();
    std::map<std::pair<int, bool>, double> frozen;  // in units of the side, times the scale's sign
    for (const GoalState& state : goals) {
      if (!state.promised || state.priority >= priority) continue;
      double& best = frozen.try_emplace(side_of(state), -infinity).first->second;
      best =
          (std::max)(best, (*state.promised - state.about.constant) / std::abs(state.about.scale));
    }
    std::vector<GoalState*> opened;
    for (GoalState& state : goals) {
      if (state.priority != priority) continue;
      state = {state.goal, priority, std::move(state.about)};
      const auto same = frozen.find(side_of(state));
      const bool objective = priorities_[priority].is_objective();
      if (!objective)
        state.measure(same == frozen.end()
                          ? -infinity
                          : same->second * std::abs(state.about.scale) + state.about.constant);
      if (objective || state.open) opened.push_back(&state);
    }
    return opened;
  }

  /// From now on the LP holds all that is frozen to what it truly achieved, as refinement can.
  void hold_to_promises() {
    for (GoalState& state : goals) {
      if (state.promised) state.freeze(*state.promised);
    }
    for (std::optional<SumLimit>& limit : sum_limits) {
      if (limit) limit->in_lp = limit->promised;
    }
  }

  /// The lack of satisfaction that the shared shortfall counts in, or that a summation's loss does:
  /// the least that a size is worth to any goal in it.
  template <std::predicate<const GoalState&> Counts>
  [[nodiscard]] double unit_among(const Counts& counts) const {
    double least = 1;
    for (const GoalState& state : goals)
      least = counts(state) ? (std::min)(least, state.size / state.reach) : least;
    return least;
  }
  [[nodiscard]] double shared_unit() const {
    return unit_among([](const GoalState& state) { return state.shares; });
  }
  [[nodiscard]] double loss_unit(std::size_t priority) const {
    return unit_among(
        [&](const GoalState& state) { return state.rewarded && state.priority == priority; });
  }

  struct Built {
    Model model;
    Scalar one{};  ///< gives an objective of shortfalls a size, for tolerances to be a share of
    Scalar shared{};
    std::vector<DynamicSum> own{};   ///< for each goal, its own shortfall
    std::vector<DynamicSum> loss{};  ///< and the reward that it loses by that
  };

  /// `give` loosens all that is frozen by that share of its size, against a solver's rounding.
  [[nodiscard]] Built build(double give = 0) const {
    Built built{base_};
    Model& model = built.model;
    const double unit = shared_unit();
    const bool soft = std::any_of(goals.begin(), goals.end(), [](const GoalState& state) {
      return state.shares && state.soft;
    });
    built.one = model.scalar("full satisfaction", {.lower = 1, .upper = 1});
    built.shared =
        model.scalar("shared shortfall", {.lower = 0, .upper = soft ? infinity : 1 / unit});
    for (std::size_t p = 0, next = 0; p <= current_; ++p) {
      const double loss_size = loss_unit(p);
      DynamicSum loss;
      for (; next < goals.size() && goals[next].priority == p; ++next) {
        const GoalState& state = goals[next];
        const std::string& label = state.goal->options.label;
        add_columns(built, state, give);
        loss += built.loss.back() / loss_size;
        model.require(state.goal->expression + state.size * built.own.back() +
                              (state.shares ? unit * state.reach : 0.0) * built.shared >=
                          state.target,
                      label);
        // Alone, a table is inverted, so what is frozen holds exactly.
        if (state.floor && state.about.lone_table)
          model.require(state.goal->expression >= *state.floor - give * state.size, label);
        if (soft && state.shares && state.goal->options.max_shortfall)
          model.require(state.goal->expression >= state.target - state.reach, label);
      }
      if (priorities_[p].options().weighing != Weighing::summation) continue;
      const Scalar spare = model.scalar(priorities_[p].name() + ".spare",
                                        {.lower = 0, .upper = sum_limits[p] ? give : infinity});
      model.require(loss - spare <= sum_limits[p].value_or(SumLimit{}).in_lp / loss_size,
                    priorities_[p].name());
    }
    return built;
  }

  /// What the priorities above one have frozen, and that one's goals, all as plain constraints.
  [[nodiscard]] Model insisting_on(std::size_t priority) const {
    constexpr double as_good_as_met = 1e-8;  // of its size
    Built built{base_};
    Model& model = built.model;
    std::vector<DynamicSum> losses(priority);
    for (const GoalState& state : goals) {
      if (state.priority > priority) break;
      const Goal& goal = *state.goal;
      double level = state.priority == priority ? goal.target : state.promised.value_or(unknown);
      if (state.shortfall(level) <= as_good_as_met && !priorities_[state.priority].is_objective())
        level = goal.target;
      if (is_known(level)) {
        goal.mirrored ? model.require(-goal.expression <= -level, goal.options.label)
                      : model.require(goal.expression >= level, goal.options.label);
      } else if (state.rewarded) {
        add_columns(built, state, 0);
        model.require(goal.expression + state.size * built.own.back() >= state.target,
                      goal.options.label);
        losses[state.priority] += built.loss.back();
      }
    }
    for (std::size_t p = 0; p < priority; ++p) {
      const double unit = loss_unit(p);
      if (sum_limits[p])
        model.require(losses[p] / unit <= sum_limits[p]->promised / unit, priorities_[p].name());
    }
    return std::move(built.model);
  }

  std::vector<GoalState> goals;  ///< in the order of their priorities
  std::vector<std::optional<SumLimit>> sum_limits;

 private:
  [[nodiscard]] static std::pair<int, bool> side_of(const GoalState& state) {
    return {state.about.side, state.about.scale > 0};
  }

  /// A reward table has a column for each piece, from full satisfaction down.
  void add_columns(Built& built, const GoalState& state, double give) const {
    const std::string name = state.goal->options.label + ".shortfall";
    const Interval own =
        state.floor && state.about.lone_table
            ? Interval{}
            : Interval{state.own.lower, state.own.upper + (state.shares ? 0 : give)};
    DynamicSum& shortfall = built.own.emplace_back();
    DynamicSum& loss = built.loss.emplace_back();
    const std::optional<Curve<Concave>>& table = priorities_[state.priority].options().reward;
    for (std::size_t k = table ? table->x().size() - 1 : 1; k > 0; --k) {
      const Interval piece = table ? Interval{table->x()[k - 1], table->x()[k]} : Interval{0, 1};
      const double width =
          k == 1 && state.soft ? infinity : piece.width() * state.reach / state.size;
      const Interval bounds = state.rewarded ? Interval{0, width} : k == 1 ? own : Interval{0, 0};
      const Scalar part = built.model.scalar(name, {.lower = bounds.lower, .upper = bounds.upper});
      shortfall += part;
      if (state.rewarded)
        loss += (table ? table->slope(piece.middle()) : 1) * state.size / state.reach * part;
    }
  }

  const Model& base_;
  const std::deque<Priority>& priorities_;
  std::size_t current_ = 0;
};

}  // namespace headrace::detail

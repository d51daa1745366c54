/// Solves a policy's priorities in order, and freezes what each achieves.
///
/// Freezing keeps what was achieved and no more. A summation keeps its sum, not each term, and a
/// repeated maximin freezes only the goals that no optimum could raise.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/policy/detail/goal_program.hpp>
#include <headrace/policy/runner.hpp>

namespace headrace::detail {

class PolicyRunner {
 public:
  PolicyRunner(const Model& model, const std::deque<Priority>& priorities, lp::Session& session,
               const PolicyOptions& options)
      : priorities_{priorities},
        session_{session},
        options_{options},
        program_{model, priorities} {}

  [[nodiscard]] PolicyResult run() {
    std::optional<Solution> good;
    std::size_t solved = 0;
    for (; solved < priorities_.size(); ++solved) {
      if (good && options_.progress && !options_.progress(priorities_[solved - 1].name())) {
        stop_ = {Status::cancelled, ""};
      } else {
        solve_priority(solved, good.has_value());
      }
      if (stop_) break;
      good = last_;
    }
    PolicyResult result{good ? *good : last_.value()};
    result.lp_solves = lp_solves_;
    if (stop_) {
      result.status = stop_->first;
      result.message =
          fmt::format("The priority '{}' was not solved: {}.{}{}", priorities_[solved].name(),
                      to_string(result.status), stop_->second.empty() ? "" : " " + stop_->second,
                      good ? " This is the solution of the priorities above it." : "");
    }
    for (std::size_t p = 0; result.solution.has_values() && p < priorities_.size(); ++p)
      result.priorities.push_back(report(p, p < solved, result.solution));
    return result;
  }

 private:
  /// The share to which one LP is known.
  static constexpr double solver_tolerance = 1e-7;

  using Built = GoalProgram::Built;
  using Goals = std::vector<GoalState*>;
  using Objective = std::function<DynamicSum(const Built&)>;

  /// Satisfactions that differ by less are the same.
  [[nodiscard]] double fuzz() const {
    constexpr double least = 1e-8;
    constexpr double share_of_tolerance = 0.01;
    return options_.refine ? std::max(least, share_of_tolerance * options_.refine->tolerance)
                           : least;
  }
  [[nodiscard]] std::size_t index(const GoalState* state) const {
    return state - program_.goals.data();
  }

  [[nodiscard]] Solution solve_model(const Model& model, const std::optional<Solution>& from) {
    std::optional<Refine> refine = options_.refine;
    if (refine && from) refine->from.emplace(*from);
    const Solution solution = refine ? model.solve(session_, *refine) : model.solve(session_);
    lp_solves_ += solution.lp_solves();
    return solution;
  }

  /// Sets `last_` and `built_`, or else `stop_`. What is frozen gives a little if it has to.
  bool maximize(const Objective& objective, bool negated = false) {
    constexpr std::array gives{0.0, 0.03, 0.3, 10.0};  // times the tolerance, tried in turn
    std::optional<Solution> found;
    // A refined optimum is known only to its tolerance, and so cannot always be reached again.
    const double loose = options_.refine ? options_.refine->tolerance : solver_tolerance;
    for (const double give : gives) {
      built_.emplace(program_.build(give * loose));
      const DynamicSum sum = objective(*built_);
      negated ? built_->model.minimize(-sum) : built_->model.maximize(sum);
      found.emplace(solve_model(built_->model, {}));
      if (options_.refine && last_ && found->status() == Status::infeasible)
        found.emplace(solve_model(built_->model, last_));
      if (!last_ || found->status() != Status::infeasible) break;
    }
    if (found->status() != Status::optimal) stop_ = {found->status(), found->message()};
    if (!stop_ || !last_) last_ = found;
    return !stop_;
  }

  /// The value of a goal's left side that later solves can keep.
  [[nodiscard]] double kept(const GoalState& state, double claimed, bool inverted = false) const {
    const bool true_later = options_.refine || (inverted && state.about.lone_table);
    return last_ && true_later ? std::min(claimed, last_->true_value(state.goal->expression))
                               : claimed;
  }

  void freeze(GoalState& state, double satisfaction) {
    const double relaxed =
        std::max(0.0, satisfaction - priorities_[state.priority].options().relaxation);
    state.floor = kept(state, state.limit + relaxed * state.reach, true);
    state.own = {(*state.floor - state.limit) / state.reach, infinity};
    state.shares = state.rewarded = false;
  }

  void solve_priority(std::size_t p, bool may_fail) {
    const Goals goals = program_.open(p);
    try {
      if (priorities_[p].is_objective()) {
        solve_objective(*goals[0]);
      } else if (goals.empty()) {
        if (!last_) maximize([](const Built&) { return DynamicSum{}; });
      } else if (!met_exactly(goals)) {
        priorities_[p].options().weighing == Weighing::summation ? solve_summation(p, goals)
                                                                 : solve_maximin(p, goals);
      }
      const auto capped = std::find_if(goals.begin(), goals.end(), [](const GoalState* state) {
        return state->goal->options.max_shortfall.has_value();
      });
      if (stop_ && stop_->first == Status::infeasible && capped != goals.end()) {
        stop_->second =
            fmt::format(
                "The max_shortfall of a goal such as '{}' is a hard limit, and may be too small.",
                (*capped)->goal->options.label) +
            (may_fail ? "" : " If not, " + stop_->second);
      }
    } catch (const SolverError& error) {
      if (!may_fail) throw;
      stop_ = {Status::iteration_limit, error.what()};
    }
  }

  /// A line in a goal's row is inexact, but a goal on one table that is met is inverted with no
  /// error. So without refinement that is tried first.
  bool met_exactly(const Goals& goals) {
    const bool lone = std::any_of(goals.begin(), goals.end(),
                                  [](auto* state) { return state->about.lone_table; });
    if (options_.refine || !lone) return false;
    for (GoalState* state : goals) {
      state->floor = state->goal->target;
      state->own = {1, infinity};
    }
    Model model = program_.build().model;
    model.maximize(0);
    const Solution solution = solve_model(model, {});
    const bool met = solution.status() == Status::optimal;
    if (met) last_ = solution;
    for (GoalState* state : goals) {
      state->floor.reset();
      if (met) freeze(*state, 1);
    }
    return met;
  }

  void solve_objective(GoalState& state) {
    constexpr double least_reach = 1e-3;  // for an optimum of zero
    if (!maximize([&](const Built&) { return state.goal->expression; }, state.goal->mirrored) ||
        !last_)
      return;
    const double optimum = last_->value(state.goal->expression);
    state.reach = std::max(std::abs(optimum), least_reach);
    state.limit =
        kept(state, optimum - priorities_[state.priority].options().relaxation * std::abs(optimum),
             true);
    state.floor = state.limit;
    state.own = {0, infinity};
  }

  void solve_summation(std::size_t p, const Goals& goals) {
    constexpr double last_step = 1e-6;  // over which the reward must still rise
    for (GoalState* state : goals) {
      state->own = {0, 1};
      state->rewarded = true;
    }
    const Objective total = [&](const Built& built) {
      return DynamicSum{
          sum(goals, [&](const GoalState* state) { return built.reward[index(state)]; })};
    };
    if (!maximize(total) || !last_ || !built_) return;
    const PriorityOptions& options = priorities_[p].options();
    const auto reward = [&](double s) {
      return options.reward ? (*options.reward)(std::clamp(s, 0.0, 1.0)) - (*options.reward)(0) : s;
    };
    double achieved = 0;
    bool all = options.relaxation == 0 && reward(1) > reward(1 - last_step);
    for (const GoalState* state : goals) {
      const double s = last_->value(built_->own[index(state)]);
      const double level = state->limit + s * state->reach;
      achieved += reward(options_.refine ? (kept(*state, level) - state->limit) / state->reach : s);
      all = all && s >= 1 - fuzz();
    }
    if (!all)
      program_.sum_floors[p] =
          achieved - options.relaxation * reward(1) * static_cast<double>(goals.size());
    for (GoalState* state : all ? goals : Goals{})
      freeze(*state, std::min(1.0, last_->value(built_->own[index(state)])));
  }

  void solve_maximin(std::size_t p, Goals rest) {
    const bool repeated = priorities_[p].options().weighing == Weighing::repeated_maximin;
    std::vector<std::pair<GoalState*, double>> levels;
    while (!rest.empty()) {
      for (GoalState* state : rest) {
        state->own = {0, 0};
        state->shares = true;
      }
      if (!maximize([](const Built& built) { return DynamicSum{built.shared}; }) || !last_) return;
      const double level = last_->objective();
      const Goals limiting =
          repeated && rest.size() > 1 && level < 1 - fuzz() ? limiting_among(rest, level) : rest;
      if (stop_) return;
      for (GoalState* state : limiting) {
        // The relaxation is for lower priorities, so it waits until the last round is over.
        levels.emplace_back(state, level);
        state->own = {
            (kept(*state, state->limit + level * state->reach) - state->limit) / state->reach,
            infinity};
        state->shares = false;
      }
      std::erase_if(rest, [](const GoalState* state) {
        return !state->shares && state->own.upper == infinity;
      });
    }
    for (const auto& [state, level] : levels) freeze(*state, level);
  }

  /// Lifts as many of the goals above `level` as will go, again and again. Those that stay are it.
  [[nodiscard]] Goals limiting_among(const Goals& goals, double level) {
    constexpr double lift = 1e-3;      // of what a goal still lacks
    constexpr double least_lift = 10;  // times the fuzz
    Goals stuck = goals;
    for (GoalState* state : goals) state->shares = false;
    for (std::size_t before = 0; before != stuck.size();) {
      before = stuck.size();
      for (GoalState* state : goals) {
        const double held =
            (kept(*state, state->limit + level * state->reach) - state->limit) / state->reach;
        state->own = {held, level + std::max(lift * (1 - level), least_lift * fuzz())};
      }
      if (!maximize([&](const Built& built) {
            return DynamicSum{
                sum(stuck, [&](const GoalState* state) { return built.own[index(state)]; })};
          }))
        return {};
      Goals still = stuck;
      std::erase_if(still, [&](const GoalState* state) {
        return last_->value(built_->own[index(state)]) > level + fuzz();
      });
      if (still.empty()) break;  // with integers, each may rise but never all at once
      stuck = std::move(still);
    }
    return stuck;
  }

  [[nodiscard]] PriorityReport report(std::size_t p, bool solved, const Solution& solution) const {
    constexpr double stricter = 10;    // than the refinement's tolerance
    constexpr double most_reach = 10;  // times the target, so that a wide bound hides no shortfall
    constexpr double reach_at_zero = 1e3;  // for a target of zero
    PriorityReport report{priorities_[p].name(), solved};
    const double tolerance = options_.refine
                                 ? std::max(solver_tolerance, options_.refine->tolerance / stricter)
                                 : solver_tolerance;
    double missing = 0;
    for (const GoalState& state : program_.goals) {
      if (state.priority != p) continue;
      const double value = solution.true_value(state.goal->expression);
      if (priorities_[p].is_objective()) report.objective = state.goal->mirrored ? -value : value;
      const double amount = state.goal->target - value;
      const double own_size = std::abs(state.goal->target - state.about.constant);
      if (report.objective ||
          amount <= tolerance *
                        std::min(state.reach, own_size > 0 ? most_reach * own_size : reach_at_zero))
        continue;
      const double satisfaction = std::max(0.0, 1 - amount / state.reach);
      report.shortfalls.push_back(
          {state.goal->options.label, state.about.step, amount, state.about.unit, satisfaction});
      report.lowest_satisfaction = std::min(report.lowest_satisfaction, satisfaction);
      missing += 1 - satisfaction;
    }
    report.satisfaction = 1 - missing / static_cast<double>(Access::goals(priorities_[p]).size());
    if (solved && options_.explain && !report.shortfalls.empty())
      report.held_back_by = holding_back(p);
    return report;
  }

  [[nodiscard]] std::vector<Finding> holding_back(std::size_t p) const {
    std::vector<Finding> found;
    try {
      Model model = program_.insisting_on(p);
      model.maximize(0);
      found = model.diagnose(session_).conflict;
    } catch (const SolverError&) {
      return {};  // the schedule is worth more than its explanation
    }
    const std::vector<Goal>& own = Access::goals(priorities_[p]);
    const auto is_own = [&](const Finding& finding) {
      return std::any_of(own.begin(), own.end(),
                         [&](const Goal& goal) { return goal.options.label == finding.name; });
    };
    if (!std::all_of(found.begin(), found.end(), is_own)) std::erase_if(found, is_own);
    return found;
  }

  const std::deque<Priority>& priorities_;
  lp::Session& session_;
  const PolicyOptions& options_;
  GoalProgram program_;
  std::optional<Built> built_;
  std::optional<Solution> last_;
  std::optional<std::pair<Status, std::string>> stop_;
  int lp_solves_ = 0;
};

}  // namespace headrace::detail

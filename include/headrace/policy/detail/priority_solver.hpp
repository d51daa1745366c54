/// Solves one priority, and freezes what it achieves.
///
/// Freezing keeps what was achieved and no more. A summation keeps its sum, not each term, and a
/// repeated maximin freezes only the goals that no optimum could raise.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <headrace/policy/detail/goal_program.hpp>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail {

/// The share to which one LP is known.
inline constexpr double policy_lp_tolerance = 1e-6;

class PrioritySolver {
 public:
  /// `above` is the solution of the priority before, if there is one.
  PrioritySolver(GoalProgram& program, const Priority& priority, lp::Session& session,
                 std::optional<Refine> refine, std::optional<Solution> above)
      : last{std::move(above)},
        program_{program},
        priority_{priority},
        session_{session},
        refine_{std::move(refine)} {}

  /// `p` is the priority's place in the program.
  void solve(std::size_t p) {
    const Goals goals = program_.open(p);
    if (priority_.is_objective()) {
      solve_objective(*goals[0]);
    } else if (goals.empty()) {
      if (!last) maximize([](const Built&) { return DynamicSum{}; });
    } else if (!met_exactly(goals)) {
      priority_.options().weighing == Weighing::summation ? solve_summation(p, goals)
                                                          : solve_maximin(goals);
    }
  }

  std::optional<Solution> last;       ///< the latest with values, or else the first
  std::optional<Solution> failed{};   ///< the solve that ended it early
  std::optional<Solution> stalled{};  ///< one that it went on from, although that had stalled
  int lp_solves = 0;

 private:
  using Built = GoalProgram::Built;
  using Goals = std::vector<GoalState*>;
  using Objective = std::function<DynamicSum(const Built&)>;

  /// Shortfalls that differ by a smaller share of their size are the same.
  [[nodiscard]] double fuzz() const {
    constexpr double least = 1e-8;
    constexpr double share_of_tolerance = 0.01;
    return refine_ ? (std::max)(least, share_of_tolerance * refine_->tolerance) : least;
  }

  [[nodiscard]] std::size_t index(const GoalState* state) const {
    return state - program_.goals.data();
  }

  [[nodiscard]] Solution solve_model(const Model& model, bool from_last = false) {
    constexpr double careful_radius =
        0.01;  // so that it stays among the points that keep what is frozen
    std::optional<Refine> refine = refine_;
    if (refine && from_last) {
      refine->from = last;
      refine->radius = (std::min)(refine->radius, careful_radius);
    }
    const Solution solution = refine ? model.solve(session_, *refine) : model.solve(session_);
    lp_solves += solution.lp_solves();
    return solution;
  }

  [[nodiscard]] static bool is_usable(const Solution& solution) {
    return solution.status() == Status::optimal ||
           (solution.status() == Status::stalled && solution.has_values());
  }

  [[nodiscard]] bool found_no_point(const Solution& solution) const {
    const Status status = solution.status();
    return !solution.has_values() && (status == Status::infeasible || status == Status::stalled ||
                                      (refine_ && status == Status::iteration_limit));
  }

  /// Sets `last` and `built_`, or else `failed`. What is frozen gives a little if it has to, since
  /// a refined optimum is known only to its tolerance, and so cannot always be reached again.
  bool maximize(const Objective& objective, bool negated = false) {
    constexpr std::array gives{0.0, 0.03, 0.3, 1.0};  // times the tolerance, tried in turn
    std::optional<Solution> found;
    for (const double give : gives) {
      built_.emplace(program_.build(give * (refine_ ? refine_->tolerance : policy_lp_tolerance)));
      const DynamicSum sum = objective(*built_);
      negated ? built_->model.minimize(-sum) : built_->model.maximize(sum);
      // Once a fresh start has failed, only the last solution is worth starting from.
      if (!found || !refine_) found = solve_model(built_->model);
      if (refine_ && last && found_no_point(*found)) found = solve_model(built_->model, true);
      if (!last || !found_no_point(*found)) break;
    }
    if (!is_usable(*found)) failed = found;
    if (found->status() == Status::stalled) stalled = found;
    if (!failed || !last) last = found;
    return !failed;
  }

  /// Minimizes a sum of shortfalls, of which there are `count`.
  bool lessen(const Objective& shortfalls, std::size_t count) {
    return maximize(
        [&](const Built& built) { return DynamicSum{count * built.one - shortfalls(built)}; });
  }

  [[nodiscard]] double true_level(const GoalState& state) const {
    return (std::min)(state.target, last->true_value(state.goal->expression));
  }

  /// The shortfall that later solves of this priority can keep, given what the LP claimed.
  [[nodiscard]] double kept(const GoalState& state, double claimed) const {
    return refine_ ? (std::max)(claimed, state.shortfall(true_level(state))) : claimed;
  }

  /// The promise is of what it truly achieved. One LP can keep that only where it has no error.
  void freeze(GoalState& state, double claimed, double achieved) const {
    const auto relaxed = [&](double level) {
      const double lowest = state.soft ? -infinity : (std::min)(level, state.target - state.reach);
      return (std::max)(lowest, level - priority_.options().relaxation * state.reach);
    };
    state.promised = relaxed(achieved);
    state.freeze(refine_ || state.is_exact_alone() ? *state.promised : relaxed(claimed));
  }

  /// A line in a goal's row is inexact, but a goal on one table that is met is inverted with no
  /// error. So without refinement that is tried first.
  bool met_exactly(const Goals& goals) {
    const bool lone = std::any_of(goals.begin(), goals.end(),
                                  [](auto* state) { return state->about.lone_table; });
    if (refine_ || !lone) return false;
    for (GoalState* state : goals) state->freeze(state->target);
    Model model = program_.build().model;
    model.maximize(0);
    const Solution solution = solve_model(model);
    for (GoalState* state : goals) state->floor.reset();
    if (solution.status() != Status::optimal) return false;
    last = solution;
    freeze_each(goals, std::vector<double>(goals.size()));
    return true;
  }

  /// A single maximin keeps only its lowest satisfaction. Any other keeps each goal's own.
  void freeze_each(const Goals& goals, const std::vector<double>& claimed) const {
    double worst = 0;
    for (const GoalState* state : goals)
      worst = (std::max)(worst, (state->target - true_level(*state)) / state->reach);
    const bool single = priority_.options().weighing == Weighing::single_maximin;
    for (std::size_t k = 0; k < goals.size(); ++k) {
      GoalState& state = *goals[k];
      freeze(state, state.level(claimed[k]),
             single ? state.target - worst * state.reach : true_level(state));
    }
  }

  void solve_objective(GoalState& state) {
    constexpr double least_size = 1e-3;  // for an optimum of zero
    if (!maximize([&](const Built&) { return state.goal->expression; }, state.goal->mirrored))
      return;
    const auto relaxed = [&](double optimum) {
      return optimum - priority_.options().relaxation * std::abs(optimum);
    };
    state.target = last->true_value(state.goal->expression);
    state.reach = state.size =
        (std::max)(std::abs(state.target), least_size * std::abs(state.about.scale));
    state.promised = relaxed(state.target);
    state.freeze(refine_ || state.is_exact_alone()
                     ? *state.promised
                     : relaxed(state.goal->mirrored ? -last->objective() : last->objective()));
  }

  void solve_summation(std::size_t p, const Goals& goals) {
    constexpr double last_step = 1e-6;  // over which the reward must still rise
    for (GoalState* state : goals) state->rewarded = true;
    const double unit = program_.loss_unit(p);
    const Objective loss = [&](const Built& built) {
      return DynamicSum{
          sum(goals, [&](const GoalState* state) { return built.loss[index(state)] / unit; })};
    };
    if (!lessen(loss, goals.size())) return;

    const PriorityOptions& options = priority_.options();
    const double spare =
        options.relaxation * reward_lost(options.reward, 1) * static_cast<double>(goals.size());
    SumLimit limit{spare, spare};
    std::vector<double> claimed;
    bool all = options.relaxation == 0 && reward_lost(options.reward, last_step) > 0;
    for (const GoalState* state : goals) {
      const double truly = state->shortfall(true_level(*state));
      claimed.push_back(last->value(built_->own[index(state)]));
      limit.in_lp += reward_lost(options.reward, claimed.back() * state->size / state->reach);
      limit.promised += reward_lost(options.reward, truly * state->size / state->reach);
      all = all && claimed.back() <= fuzz();
    }
    if (refine_) limit.in_lp = limit.promised;
    all ? freeze_each(goals, claimed) : void(program_.sum_limits[p] = limit);
  }

  void solve_maximin(const Goals& goals) {
    const bool repeated = priority_.options().weighing == Weighing::repeated_maximin;
    std::map<const GoalState*, double> settled;
    for (Goals rest = goals; !rest.empty();) {
      for (GoalState* state : rest) {
        state->own = {0, 0};
        state->shares = true;
      }
      const double unit = program_.shared_unit();
      if (!lessen([](const Built& built) { return DynamicSum{built.shared}; }, 1)) return;
      const double lack = unit * last->value(built_->shared);
      const auto at_level = [lack](const GoalState* state) {
        return lack * state->reach / state->size;
      };
      Goals limiting = rest;
      if (repeated)
        std::erase_if(limiting, [&](const GoalState* state) { return at_level(state) <= fuzz(); });
      if (repeated && limiting.size() > 1) limiting = limiting_among(rest, limiting, at_level);
      if (failed) return;
      for (GoalState* state : rest) {
        if (at_level(state) > fuzz() &&
            std::find(limiting.begin(), limiting.end(), state) == limiting.end())
          continue;
        // The relaxation is for lower priorities, so it waits until the last round is over.
        settled[state] = at_level(state);
        state->own = {0, kept(*state, at_level(state))};
        state->shares = false;
      }
      std::erase_if(rest, [&](const GoalState* state) { return settled.contains(state); });
    }
    std::vector<double> claimed;
    for (const GoalState* state : goals) claimed.push_back(settled[state]);
    freeze_each(goals, claimed);
  }

  /// Lifts as many of the `stuck` goals above the level as will go, again and again, while all of
  /// `goals` keep it. Those that stay are it.
  Goals limiting_among(const Goals& goals, Goals stuck,
                       const std::function<double(const GoalState*)>& at_level) {
    constexpr double lift = 1e-3;      // of what a goal still lacks
    constexpr double least_lift = 10;  // times the fuzz
    for (GoalState* state : goals) state->shares = false;
    for (std::size_t before = 0; before != stuck.size();) {
      before = stuck.size();
      for (GoalState* state : goals) {
        const double shortfall = at_level(state);
        state->own = {shortfall - (std::max)(lift * shortfall, least_lift * fuzz()),
                      kept(*state, shortfall)};
      }
      const auto weighted = [&](const Built& built) {
        return DynamicSum{sum(stuck, [&](const GoalState* state) {
          return built.own[index(state)] / (std::max)(1.0, at_level(state));
        })};
      };
      if (!lessen(weighted, stuck.size())) return {};
      Goals still = stuck;
      std::erase_if(still, [&](const GoalState* state) {
        return last->value(built_->own[index(state)]) <
               at_level(state) - fuzz() * (std::max)(1.0, at_level(state));
      });
      if (still.empty()) break;  // with integers, each may rise but never all at once
      stuck = std::move(still);
    }
    return stuck;
  }

  GoalProgram& program_;
  const Priority& priority_;
  lp::Session& session_;
  std::optional<Refine> refine_;
  std::optional<Built> built_;
};

}  // namespace headrace::detail

/// Solves a policy's priorities in order, and sees to it that none takes from those above it.
///
/// That is checked on the true tables after each priority. If it fails, the priority is solved
/// again by refinement. If it still does, the schedule of the priorities above it stands.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/policy/detail/priority_solver.hpp>
#include <headrace/policy/runner.hpp>

namespace headrace::detail {

class PolicyRunner {
 public:
  PolicyRunner(const Model& model, const std::deque<Priority>& priorities, lp::Session& session,
               const PolicyOptions& options)
      : model_{model},
        priorities_{priorities},
        session_{session},
        options_{options},
        program_{model, priorities},
        refine_{options.refine} {}

  [[nodiscard]] PolicyResult run() {
    std::size_t solved = 0;
    std::optional<Stop> stop;
    for (; solved < priorities_.size(); ++solved) {
      const bool cancelled =
          solved > 0 && options_.progress && !options_.progress(priorities_[solved - 1].name());
      stop = cancelled ? Stop{Status::cancelled} : solve_priority(solved);
      if (stop) break;
    }

    PolicyResult result{solution_.value()};
    result.lp_solves = lp_solves_;
    if (stop) {
      result.status = stop->status;
      result.message =
          fmt::format("The priority '{}' was not solved: {}.{}{}", priorities_[solved].name(),
                      to_string(result.status), stop->why.empty() ? "" : " " + stop->why,
                      solved > 0 ? " This is the solution of the priorities above it." : "");
    } else if (!stalled_.empty()) {
      result.status = Status::stalled;
      result.message = stalled_;
    } else if (!refine_ && !result.solution.message().empty()) {
      result.message = broken_physics(result.solution);
    }
    for (std::size_t p = 0; result.solution.has_values() && p < priorities_.size(); ++p)
      result.priorities.push_back(report(p, p < solved, result.solution));
    return result;
  }

 private:
  /// A goal that one LP misses by no more than this share of its size is met.
  static constexpr double met_tolerance = 1e-7;
  /// The tolerances of a refinement that was not asked for, tried in turn.
  static constexpr std::array rescue_tolerances{1e-6, 1e-4};
  /// A refinement that was asked for is tried again at this share of its tolerance.
  static constexpr double second_tolerance = 0.01;
  static constexpr double least_tolerance = 1e-10;
  /// What is frozen may give by one tolerance, and a solve may miss that by another.
  static constexpr double tolerances_of_slip = 2;
  /// The most satisfaction with a shortfall, which beside a far bound could round to 1.
  static constexpr double almost_met = 1 - std::numeric_limits<double>::epsilon();

  struct Stop {
    Status status = Status::optimal;
    std::string why{};
  };

  [[nodiscard]] std::optional<Stop> solve_priority(std::size_t p) {
    std::optional<Stop> stop = attempt(p, refine_);
    const bool has_tables = std::any_of(
        program_.goals.begin(), program_.goals.end(),
        [&](const GoalState& state) { return state.priority < p && state.about.has_table; });
    if (stop && has_tables &&
        (stop->status == Status::stalled || stop->status == Status::infeasible)) {
      program_.hold_to_promises();
      std::vector<Refine> tries;
      if (options_.refine)
        tries.emplace_back(*options_.refine).tolerance =
            (std::max)(least_tolerance, second_tolerance * options_.refine->tolerance);
      for (const double tolerance : rescue_tolerances) {
        if (!options_.refine && (!refine_ || tolerance > refine_->tolerance))
          tries.push_back({.tolerance = tolerance});
      }
      for (const Refine& refine : tries) {
        const std::optional<Stop> again = attempt(p, refine);
        if (again) continue;
        if (!options_.refine) refine_ = refine;
        return std::nullopt;
      }
      if (!options_.refine && stop->status == Status::stalled)
        stop->why +=
            " What one linearization achieved may be out of reach of the true model: set the "
            "option `refine`.";
    }
    return stop;
  }

  /// Takes the priority's solution, or says why not.
  [[nodiscard]] std::optional<Stop> attempt(std::size_t p, const std::optional<Refine>& refine) {
    PrioritySolver solver{program_, priorities_[p], session_, refine, solution_};
    std::optional<Stop> stop;
    try {
      solver.solve(p);
    } catch (const SolverError& error) {
      if (p == 0) throw;
      stop = {Status::iteration_limit, error.what()};
    }
    lp_solves_ += solver.lp_solves;
    if (solver.failed) stop = explain(p, *solver.failed);
    if (!stop) {
      const double tolerance = options_.refine ? options_.refine->tolerance
                               : refine        ? refine->tolerance
                                               : 0;
      if (const std::optional<std::size_t> harmed = first_harmed(p, *solver.last, tolerance))
        stop = {Status::stalled,
                fmt::format("No schedule was found for it that truly keeps what '{}' achieved.",
                            priorities_[*harmed].name())};
    }
    if (!stop || p == 0) solution_ = solver.last;
    if (!stop && solver.stalled && stalled_.empty())
      stalled_ = fmt::format("The priority '{}' may not be at its best. {}", priorities_[p].name(),
                             solver.stalled->message());
    return stop;
  }

  /// Below the first priority there is a solution, so only a hard limit can rule one out.
  [[nodiscard]] Stop explain(std::size_t p, const Solution& failed) const {
    if (failed.status() != Status::infeasible) return {failed.status(), failed.message()};
    for (const Goal& goal : Access::goals(priorities_[p])) {
      if (!goal.options.max_shortfall) continue;
      return {
          Status::infeasible,
          fmt::format(
              "The max_shortfall of a goal such as '{}' is a hard limit, and may be too small.{}",
              goal.options.label, p > 0 ? "" : " If not, " + failed.message())};
    }
    if (p == 0) return {Status::infeasible, failed.message()};
    return {Status::stalled,
            "No schedule was found for it that keeps what the priorities above it achieved."};
  }

  /// The first priority above `p` that a solution leaves truly worse off than was promised.
  [[nodiscard]] std::optional<std::size_t> first_harmed(std::size_t p, const Solution& solution,
                                                        double tolerance) const {
    const double slip = tolerances_of_slip * (std::max)(tolerance, policy_lp_tolerance);
    std::vector<double> lost(p);
    for (const GoalState& state : program_.goals) {
      if (state.priority >= p) break;
      const double value = solution.true_value(state.goal->expression);
      // A table's error goes by its values, which may be large beside what the goal still asks.
      const double size =
          state.about.has_table
              ? (std::max)(state.size, (std::min)(state.about.range.width(),
                                                  std::abs(value - state.about.constant)))
              : state.size;
      const double granted = value + slip * size + rounding_share * std::abs(state.about.constant);
      if (state.promised && granted < *state.promised) return state.priority;
      if (state.rewarded)
        lost[state.priority] += reward_lost(priorities_[state.priority].options().reward,
                                            (state.target - granted) / state.reach);
    }
    for (std::size_t above = 0; above < p; ++above) {
      const std::optional<SumLimit>& limit = program_.sum_limits[above];
      if (limit && lost[above] > limit->promised + slip * program_.loss_unit(above)) return above;
    }
    return std::nullopt;
  }

  /// A solution's own message counts the rows of the goals too.
  [[nodiscard]] std::string broken_physics(const Solution& solution) const {
    try {
      const std::vector<BrokenLimit> broken = model_.simulate(solution).broken_limits();
      if (broken.empty()) return {};
      return fmt::format(
          "Each priority was linearized once, and on the true tables the schedule breaks {} of the "
          "model's "
          "limits. At worst, {}. Set the option `refine`.",
          broken.size(), broken.front().text);
    } catch (const Error&) {
      return solution.message();
    }
  }

  [[nodiscard]] PriorityReport report(std::size_t p, bool solved, const Solution& solution) {
    constexpr double stricter = 10;  // than the refinement's tolerance
    PriorityReport report{priorities_[p].name(), solved};
    const double tolerance = options_.refine
                                 ? (std::max)(met_tolerance, options_.refine->tolerance / stricter)
                             : refine_ ? rescue_tolerances[0]
                                       : met_tolerance;
    double missing = 0;
    for (const GoalState& state : program_.goals) {
      if (state.priority != p) continue;
      const double value = solution.true_value(state.goal->expression);
      if (priorities_[p].is_objective()) report.objective = state.goal->mirrored ? -value : value;
      const double amount = state.goal->target - value;
      if (report.objective || amount <= tolerance * state.size) continue;
      const double satisfaction = std::clamp(1 - amount / state.reach, 0.0, almost_met);
      report.shortfalls.push_back(
          {state.goal->options.label, state.about.step, amount, state.about.unit, satisfaction});
      report.lowest_satisfaction = (std::min)(report.lowest_satisfaction, satisfaction);
      missing += 1 - satisfaction;
    }
    report.satisfaction = 1 - missing / static_cast<double>(Access::goals(priorities_[p]).size());
    if (!report.shortfalls.empty())
      report.satisfaction = (std::min)(report.satisfaction, almost_met);
    if (solved && explaining_ && !report.shortfalls.empty()) report.held_back_by = holding_back(p);
    return report;
  }

  [[nodiscard]] std::vector<Finding> holding_back(std::size_t p) {
    std::vector<Finding> found;
    try {
      Model model = program_.insisting_on(p);
      model.maximize(0);
      DiagnosisOptions watched;
      if (options_.explain_progress)
        watched.progress = [&](int solves) {
          return options_.explain_progress(priorities_[p].name(), solves);
        };
      const Diagnosis diagnosis = model.diagnose(session_, watched);
      explaining_ = !diagnosis.cancelled;
      found = diagnosis.conflict;
    } catch (const Error&) {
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

  const Model& model_;
  const std::deque<Priority>& priorities_;
  lp::Session& session_;
  const PolicyOptions& options_;
  GoalProgram program_;
  std::optional<Refine> refine_;  ///< the user's, or else the one that a priority came to need
  std::optional<Solution> solution_;
  std::string stalled_;  ///< of the first priority that was taken although it had stalled
  int lp_solves_ = 0;
  bool explaining_ = options_.explain;
};

}  // namespace headrace::detail

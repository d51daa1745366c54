/// What all the starts of one refinement share, and how one of them ended.
#pragma once

#include <headrace/model/detail/modes/subproblem.hpp>
#include <headrace/model/refine.hpp>
#include <string>

namespace headrace::detail {

/// In a merit, a row weighs at least this much of an equal share of the objective.
inline constexpr double least_row_weight = 0.1;
/// An LP with elastic rows that is unbounded is tried again at higher prices, so many times.
inline constexpr double price_rise = 1e3;
inline constexpr int max_price_rises = 4;

struct RefineRun {
  const ModelData& data;
  const Refine& options;
  lp::Session& session;
  StepSolver& solver;
  Subproblem subproblem;
  int start = 0;
  int iteration = 0;  ///< within the start
  int lp_solves = 0;
  bool cancelled = false;

  [[nodiscard]] bool may_go_on() const { return iteration < options.max_iterations && !cancelled; }

  /// Counts an LP, and tells the user of it if it had a solution.
  void count_lp(bool feasible, double objective, double true_objective, double error) {
    ++lp_solves;
    if (options.progress && feasible)
      cancelled =
          !options.progress({start, iteration, lp_solves, objective, true_objective, error}) ||
          cancelled;
    ++iteration;
  }

  /// Whether an LP has a solution in which no row gave way.
  [[nodiscard]] bool holds(const Iterate& iterate) const {
    constexpr double slack_tolerance = 0.01;  // of the user's
    return iterate.outcome && iterate.outcome->result.feasible && !iterate.broken &&
           iterate.largest_slack() <= slack_tolerance * options.tolerance;
  }
};

struct SearchEnd {
  Iterate iterate{};
  Status status = Status::iteration_limit;
  bool final = false;     ///< no other start could end differently
  std::string failure{};  ///< what the solver said, if it gave up
  double gain_left = 0;   ///< what the stopping test last found, in the objective's units
  double commitment_bound =
      0;  ///< what other integers might gain, if the search among them was not finished
};

}  // namespace headrace::detail
